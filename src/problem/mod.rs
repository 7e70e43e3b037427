//! What defines a problem, and the algorithms that solve it.

mod answer;
mod attribute;
mod definition;
mod external;
mod findings;
mod logged;
mod parameters;
mod role;
mod task;
mod variant;

pub(crate) use answer::Answer;
pub use attribute::Attribute;
pub(crate) use attribute::{RESERVED, STANDARD};
pub(crate) use definition::Aim;
pub use definition::{Objective, Problem};
pub(crate) use external::{Declared, External};
pub use findings::Findings;
pub use parameters::Parameters;
pub(crate) use parameters::{Setting, Space};
pub(crate) use role::partners;
pub use role::{Mark, Part, Role};
pub(crate) use task::{Hosted, Moment, Played, Task, blame};
pub use variant::Variant;
pub(crate) use variant::{Algorithm, Traits};
