//! Latitude and longitude to metres, on the WGS 84 ellipsoid.

const EQUATORIAL_RADIUS: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;
/// A flat map stretches distances by angle² / 6: under 0.5% this far (1,000 km) from its centre.
const WIDEST_ANGLE: f64 = 0.157;

type Vector = [f64; 3];

/// A map that keeps the distances from its centre.
#[derive(Clone, Copy)]
pub struct FlatMap {
    origin: Vector,
    east: Vector,
    north: Vector,
    up: Vector,
}

impl FlatMap {
    /// The map of these places, unless they are too far apart.
    pub fn around(places: &[Vector]) -> Option<Self> {
        // Averaging directions, not degrees, keeps the centre right at the date line and the poles.
        let [x, y, z] = places.iter().map(vertical).fold([0.0; 3], |sum, up| {
            [sum[0] + up[0], sum[1] + up[1], sum[2] + up[2]]
        });
        let (latitude, longitude) = (z.atan2(x.hypot(y)).to_degrees(), y.atan2(x).to_degrees());
        let centre = [latitude, longitude, 0.0];
        let up = vertical(&centre);
        let is_far = |place| dot(vertical(place), up) < WIDEST_ANGLE.cos();
        (!places.iter().any(is_far)).then(|| Self {
            origin: earth_centred(&centre),
            east: vertical(&[0.0, longitude + 90.0, 0.0]),
            north: vertical(&[latitude + 90.0, longitude, 0.0]),
            up,
        })
    }

    /// Where a latitude, longitude and height lie on the map.
    pub fn metres(&self, place: &Vector) -> Vector {
        let ground = earth_centred(&[place[0], place[1], 0.0]);
        let offset = [0, 1, 2].map(|axis| ground[axis] - self.origin[axis]);
        let (x, y) = (dot(offset, self.east), dot(offset, self.north));
        // The tangent plane shortens an arc to its sine; this restores its length.
        let sine = x.hypot(y) / EQUATORIAL_RADIUS;
        let stretch = if sine > 0.0 { sine.asin() / sine } else { 1.0 };
        [x * stretch, y * stretch, place[2]]
    }

    /// The latitude and longitude of a place on the map.
    pub fn degrees(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let arc = x.hypot(y) / EQUATORIAL_RADIUS;
        let shrink = if arc > 0.0 { arc.sin() / arc } else { 1.0 };
        let above = [0, 1, 2]
            .map(|axis| self.origin[axis] + shrink * (x * self.east[axis] + y * self.north[axis]));
        // Stretched into a sphere, the ground is where a quadratic in the drop vanishes.
        let flattening = 1.0 - ECCENTRICITY_SQUARED;
        let [from, up] = [above, self.up].map(|[x, y, z]| [x, y, z / flattening.sqrt()]);
        let (along, excess) = (dot(from, up), dot(from, from) - EQUATORIAL_RADIUS.powi(2));
        let drop = excess / (along + (along * along - dot(up, up) * excess).sqrt());
        let [x, y, z] = [0, 1, 2].map(|axis| above[axis] - drop * self.up[axis]);
        [z.atan2(flattening * x.hypot(y)), y.atan2(x)].map(f64::to_degrees)
    }
}

/// Projects in place and returns the dimensions of the result.
pub(super) fn project(points: &mut [Vector]) -> usize {
    let map = FlatMap::around(points);
    for point in points.iter_mut() {
        *point = map.map_or_else(|| earth_centred(point), |map| map.metres(point));
    }
    if map.is_none() || points.iter().any(|point| point[2] != 0.0) {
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
