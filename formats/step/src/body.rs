//! A part of the scene as solids.

use scadkit_brep::Shell;
use scadkit_format_support::Result;
use scadkit_plugin_api::{FormatError, Host, Mesh};

pub(crate) struct Body<'a> {
    pub name: &'a str,
    /// Each is an outer shell, followed by those of its cavities.
    pub solids: Vec<Vec<Shell>>,
}

impl<'a> Body<'a> {
    pub fn new(name: &'a str, mesh: &Mesh, host: &dyn Host) -> Result<Self> {
        let solids = scadkit_brep::solids(mesh, &|| host.is_cancelled());
        Ok(Self { name, solids: solids.map_err(|error| FormatError::new(error.message()))? })
    }
}
