//! Latitude and longitude to metres, on the WGS 84 ellipsoid.

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
/// A flat map stretches distances by angle² / 6: under 0.5% this far (1,000 km) from its centre.
const WIDEST_ANGLE: f64 = 0.157;

type Vector = [f64; 3];

/// Projects in place and returns the dimensions of the result.
pub(super) fn project(points: &mut [Vector]) -> usize {
    // Averaging directions, not degrees, keeps the centre right at the date line and the poles.
    let [x, y, z] = points.iter().map(vertical).fold([0.0; 3], |sum, up| {
        [sum[0] + up[0], sum[1] + up[1], sum[2] + up[2]]
    });
    let (latitude, longitude) = (z.atan2(x.hypot(y)).to_degrees(), y.atan2(x).to_degrees());
    let centre = [latitude, longitude, 0.0];
    let up = vertical(&centre);
    if points
        .iter()
        .any(|point| dot(vertical(point), up) < WIDEST_ANGLE.cos())
    {
        points
            .iter_mut()
            .for_each(|point| *point = earth_centred(point));
        return 3;
    }

    let origin = earth_centred(&centre);
    let east = vertical(&[0.0, longitude + 90.0, 0.0]);
    let north = vertical(&[latitude + 90.0, longitude, 0.0]);
    for point in points.iter_mut() {
        let ground = earth_centred(&[point[0], point[1], 0.0]);
        let offset = [0, 1, 2].map(|axis| ground[axis] - origin[axis]);
        let (x, y) = (dot(offset, east), dot(offset, north));
        // The tangent plane shortens an arc to its sine; this restores its length.
        let sine = x.hypot(y) / EQUATORIAL_RADIUS;
        let stretch = if sine > 0.0 { sine.asin() / sine } else { 1.0 };
        *point = [x * stretch, y * stretch, point[2]];
    }
    if points.iter().any(|point| point[2] != 0.0) {
        3
    } else {
        2
    }
}

/// The unit vector that points up at a place.
fn vertical(&[latitude, longitude, _]: &Vector) -> Vector {
    let (sin_lat, cos_lat) = latitude.to_radians().sin_cos();
    let (sin_lon, cos_lon) = longitude.to_radians().sin_cos();
    [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat]
}

fn earth_centred(place: &Vector) -> Vector {
    let [x, y, z] = vertical(place);
    let radius = EQUATORIAL_RADIUS / (1.0 - ECCENTRICITY_SQUARED * z * z).sqrt();
    let (across, along) = (
        radius + place[2],
        radius * (1.0 - ECCENTRICITY_SQUARED) + place[2],
    );
    [across * x, across * y, along * z]
}

fn dot(a: Vector, b: Vector) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}
