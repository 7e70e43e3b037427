//! GeoJSON points. A feature's properties are its columns.

use serde_json::Value;

use super::rows::{Rows, cells, text_of};
use crate::source::{Source, shown};
use crate::{Column, Dataset, Holds, Result};

const TYPES: [&str; 9] = [
    "FeatureCollection",
    "Feature",
    "GeometryCollection",
    "Point",
    "MultiPoint",
    "LineString",
    "MultiLineString",
    "Polygon",
    "MultiPolygon",
];
const MEMBERS: [&str; 4] = ["features", "geometry", "geometries", "coordinates"];
const DEGREES: [&str; 3] = [
    "geometry.longitude",
    "geometry.latitude",
    "geometry.altitude",
];
const PLAIN: [&str; 3] = ["geometry.x", "geometry.y", "geometry.z"];

fn type_of(value: &Value) -> &str {
    value["type"].as_str().unwrap_or("")
}

pub(super) fn recognises(document: &Value) -> bool {
    let first = document.get(0).unwrap_or(document);
    TYPES.contains(&type_of(first)) && MEMBERS.iter().any(|&key| first.get(key).is_some())
}

pub(super) fn read(source: &Source, document: &Value) -> Result<Dataset> {
    let features = match (document, &document["features"]) {
        (Value::Array(list), _) | (_, Value::Array(list)) => &list[..],
        _ => std::slice::from_ref(document),
    };
    let mut places = Vec::new();
    for (feature, number) in features.iter().zip(1..) {
        let mut own = Vec::new();
        let geometry = feature.get("geometry").unwrap_or(feature);
        gather(geometry, &mut own).map_err(|complaint| {
            let error = source.file_error(format!("GeoJSON feature {number} {complaint}"));
            error.help("only points are read: remove the feature, or export its centroid")
        })?;
        let is_one_of_many = own.len() > 1;
        places.extend(
            own.into_iter()
                .zip(1..)
                .map(|(place, part)| (feature, place, is_one_of_many.then_some(part))),
        );
    }
    if places.is_empty() {
        return Err(source.nothing());
    }
    let is_flat = is_projected(source, document, places.iter().map(|place| place.1))?;
    let has_heights = places.iter().any(|place| place.1.len() > 2);
    let axes = &(if is_flat { PLAIN } else { DEGREES })[..2 + usize::from(has_heights)];

    let mut rows = Rows::new(source, "point");
    for (feature, place, part) in places {
        let mut row = cells(&feature["properties"]);
        if let Some(id) = feature
            .get("id")
            .filter(|_| feature["properties"].get("id").is_none())
        {
            row.insert(0, ("id".into(), text_of(id)));
        }
        if let Some((part, (_, id))) = part.zip(row.iter_mut().find(|cell| cell.0 == "id")) {
            *id = format!("{id}/{part}");
        }
        let coordinates = place.iter().map(text_of).chain(["0".into()]);
        row.extend(axes.iter().map(|&axis| axis.into()).zip(coordinates));
        rows.add_cells(row)?;
    }

    // The geometry is the position, whatever the properties are called.
    let mut options = source.options.clone();
    let columns = &mut options.columns;
    let chosen = [
        &columns.x,
        &columns.latitude,
        &columns.position,
        &columns.point,
    ];
    if chosen.iter().all(|column| column.is_none()) {
        let keys = match is_flat {
            true => [&mut columns.x, &mut columns.y, &mut columns.z],
            false => [
                &mut columns.longitude,
                &mut columns.latitude,
                &mut columns.z,
            ],
        };
        for (key, &axis) in keys.into_iter().zip(axes) {
            key.get_or_insert(Column::Name(axis.into()));
        }
    }
    options.holds = Some(Holds::Positions);
    rows.read(options, ["GeoJSON"; 3])
}

/// Adds a geometry's positions, or says what is wrong with it.
fn gather<'a>(
    geometry: &'a Value,
    places: &mut Vec<&'a [Value]>,
) -> std::result::Result<(), String> {
    let list = |value: &'a Value| {
        value
            .as_array()
            .filter(|list| !list.is_empty())
            .ok_or("has no coordinates")
    };
    let mut add = |position: &'a Value| {
        let position = position.as_array().filter(|list| list.len() >= 2);
        places.push(position.ok_or("has a position that is not `[longitude, latitude]`")?);
        Ok(())
    };
    match type_of(geometry) {
        "Point" => add(&geometry["coordinates"]),
        "MultiPoint" => list(&geometry["coordinates"])?.iter().try_for_each(add),
        "GeometryCollection" => list(&geometry["geometries"])?
            .iter()
            .try_for_each(|part| gather(part, places)),
        "" => Err("has no geometry".into()),
        other => Err(format!("is a {}", shown(other))),
    }
}

/// Before RFC 7946 a file could name another system of coordinates, and GIS programs still do.
fn is_projected<'a>(
    source: &Source,
    document: &Value,
    mut places: impl Iterator<Item = &'a [Value]>,
) -> Result<bool> {
    let Some(name) = document["crs"]["properties"]["name"].as_str() else {
        return Ok(false);
    };
    let code = name.rsplit([':', '/']).next().unwrap_or(name);
    if ["3857", "3395", "3785", "900913", "102100"].contains(&code) {
        let cause = format!(
            "the coordinates are in {}, a Mercator map that stretches distances",
            shown(name)
        );
        return Err(source
            .file_error(cause)
            .help("export the layer in EPSG:4326"));
    }
    let is_no_angle = |value: &Value| value.as_f64().is_some_and(|value| value.abs() > 360.0);
    Ok(
        !["CRS84", "4326"].contains(&code)
            && places.any(|place| place[..2].iter().any(is_no_angle)),
    )
}
