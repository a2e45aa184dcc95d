//! The customizer in a browser, a site of such pages, and the gallery page of a batch.
//!
//! [`Routes`] answers the page's requests from a [`Backend`]. They reach it through the `Server`,
//! or through a worker in the browser, so everything but the server compiles for wasm32.

mod assets;
mod backend;
mod download;
mod files;
mod findings;
mod gallery;
mod html;
mod messages;
mod presets;
mod preview;
mod reply;
mod routes;
#[cfg(feature = "server")]
mod server;
pub mod site;
mod url;

pub use backend::{Backend, BuildRequest, Setup};
pub use download::{Download, Parts, Shaping};
pub use files::ChosenFile;
pub use gallery::{GalleryItem, gallery};
pub use reply::Reply;
pub use routes::Routes;
#[cfg(feature = "server")]
pub use server::Server;
