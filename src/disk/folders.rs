//! Where libraries and fonts are kept on each system.

use std::env;
use std::path::PathBuf;

use walkdir::WalkDir;

/// `OPENSCADPATH`, the user's library folder, then those of an installed OpenSCAD.
pub(crate) fn libraries() -> Vec<PathBuf> {
    let installed: Vec<PathBuf> = if cfg!(target_os = "macos") {
        let inside = |app| format!("/Applications/{app}.app/Contents/Resources/libraries").into();
        ["OpenSCAD", "OpenSCAD-2021.01"].map(inside).into()
    } else if cfg!(windows) {
        let places = [
            below("ProgramFiles", r"OpenSCAD (Nightly)\libraries"),
            below("ProgramFiles", r"OpenSCAD\libraries"),
            below("ProgramFiles(x86)", r"OpenSCAD\libraries"),
        ];
        places.into_iter().flatten().collect()
    } else {
        let shared = ["/usr/local/share/openscad/libraries", "/usr/share/openscad/libraries"];
        shared.map(PathBuf::from).into()
    };
    let mut folders = listed_in("OPENSCADPATH");
    folders.extend(user_libraries());
    folders.extend(installed.into_iter().filter(|folder| folder.is_dir()));
    folders
}

/// The user's library folder: `SCADKIT_LIBRARY_FOLDER`, or else the one that OpenSCAD searches.
pub(crate) fn user_libraries() -> Option<PathBuf> {
    let chosen = env::var_os("SCADKIT_LIBRARY_FOLDER").filter(|folder| !folder.is_empty());
    chosen.map(PathBuf::from).or_else(|| {
        let is_in_documents = cfg!(any(target_os = "macos", windows));
        let parent = if is_in_documents { dirs::document_dir() } else { dirs::data_dir() };
        Some(parent?.join("OpenSCAD").join("libraries"))
    })
}

pub(crate) fn preferred_fonts() -> Vec<PathBuf> {
    fonts_in(listed_in("OPENSCAD_FONT_PATH"))
}

pub(crate) fn system_fonts() -> Vec<PathBuf> {
    let mut folders = Vec::from_iter(dirs::font_dir());
    folders.extend(dirs::home_dir().map(|home| home.join(".fonts")));
    if cfg!(target_os = "macos") {
        folders.extend(["/Library/Fonts", "/System/Library/Fonts"].map(PathBuf::from));
    } else if cfg!(windows) {
        folders.extend(below("LOCALAPPDATA", r"Microsoft\Windows\Fonts"));
        folders.extend(below("WINDIR", "Fonts"));
    } else {
        folders.extend(["/usr/local/share/fonts", "/usr/share/fonts"].map(PathBuf::from));
    }
    fonts_in(folders)
}

fn listed_in(variable: &str) -> Vec<PathBuf> {
    let list = env::var_os(variable).unwrap_or_default();
    env::split_paths(&list).filter(|folder| !folder.as_os_str().is_empty()).collect()
}

fn below(variable: &str, folder: &str) -> Option<PathBuf> {
    env::var_os(variable).map(|parent| PathBuf::from(parent).join(folder))
}

/// Sorted, so that the same font wins on every run.
fn fonts_in(folders: Vec<PathBuf>) -> Vec<PathBuf> {
    let is_font = |path: &PathBuf| {
        let extension = path.extension().unwrap_or_default();
        ["ttf", "otf", "ttc", "otc"].iter().any(|font| extension.eq_ignore_ascii_case(font))
    };
    let walk = |folder| WalkDir::new(folder).follow_links(true).sort_by_file_name();
    let entries = folders.into_iter().flat_map(walk).flatten();
    let files = entries.filter(|entry| entry.file_type().is_file());
    files.map(walkdir::DirEntry::into_path).filter(is_font).collect()
}
