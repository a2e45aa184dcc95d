//! The opening comments and licences of the files that a bundle takes code from.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use scadkit_model::{Job, Source, Span};
use scadkit_syntax::File;

use crate::files::{FileId, MODEL};
use crate::reach::Reachable;

const LICENCE_WORDS: [&str; 8] =
    ["licen", "copyright", "©", "(c) ", "gpl", "public domain", "creative commons", "cc-by"];

const LICENCE_FILES: [&str; 5] = ["LICENSE", "LICENSE.txt", "LICENSE.md", "LICENCE", "COPYING"];

/// Enough for the MIT and BSD licences, which ask to be copied whole.
const MAX_LICENCE_LINES: usize = 40;

/// The notices, as comments. The model's text up to `header_end` is in the bundle already.
pub(crate) fn notices(reachable: &Reachable, header_end: usize, job: &Job) -> String {
    let files = reachable.program.files;
    let mut sources = BTreeSet::from([MODEL]);
    for mut file in reachable.items.values().flat_map(|it| &it.files).copied() {
        // A library's licence may be in the file that includes its parts.
        while sources.insert(file) {
            file = files[file].parent;
        }
    }
    let model = files[MODEL].syntax.source.path();
    let model = job.world.locate(model).unwrap_or_else(|_| model.to_owned());
    let (mut out, mut written) = (String::new(), HashSet::new());
    let mut add = |title: String, text: String| {
        if !text.is_empty() && written.insert(text.clone()) {
            out += &format!("// {title}\n{text}\n\n");
        }
    };
    for id in sources {
        let file = &files[id].syntax;
        let comments = comment_blocks(file).filter(|&block| is_notice(id, file, block, header_end));
        let comments: Vec<&str> = comments.map(|block| file.text(block)).collect();
        add(format!("From {}:", files[id].name()), comments.join("\n"));
        if let Some((folder, text)) = licence_file(file.source.path(), &model, job) {
            add(format!("The licence of {}:", folder.replace(char::is_control, " ")), text);
        }
    }
    out
}

pub(crate) fn is_notice(id: FileId, file: &File, block: Span, header_end: usize) -> bool {
    let text = file.text(block).to_lowercase();
    let is_licence = LICENCE_WORDS.iter().any(|word| text.contains(word));
    match id {
        MODEL => is_licence && block.end as usize > header_end,
        _ => is_licence || file.source.text()[..block.start as usize].trim().is_empty(),
    }
}

/// The runs of comments between statements that no empty line divides. Before the first statement,
/// a licence runs on over empty lines.
pub(crate) fn comment_blocks(file: &File) -> impl Iterator<Item = Span> {
    let mut blocks: Vec<Span> = Vec::new();
    let mut in_licence = false;
    for &comment in &file.comments {
        let before = file.statements.partition_point(|it| it.span.start < comment.start);
        if before > 0 && file.statements[before - 1].span.end > comment.start {
            continue;
        }
        let continues = |last: &&mut Span| {
            let gap = file.text(Span { start: last.end, end: comment.start });
            gap.trim().is_empty() && (in_licence || gap.matches('\n').count() < 2)
        };
        match blocks.last_mut().filter(continues) {
            Some(last) => last.end = comment.end,
            None => blocks.push(comment),
        }
        let mentions = |word: &&str| file.text(comment).to_lowercase().contains(word);
        in_licence = before == 0 && (in_licence || LICENCE_WORDS.iter().any(mentions));
    }
    blocks.into_iter()
}

/// The name of the library's folder that holds a licence file for `path`, and its text as comments.
fn licence_file(path: &Path, model: &Path, job: &Job) -> Option<(String, String)> {
    let libraries = job.world.library_dirs();
    let is_library = |folder: &&Path| {
        folder.is_absolute() == model.is_absolute()
            && !model.starts_with(folder)
            && !libraries.iter().any(|it| it.starts_with(folder))
    };
    let candidates = |folder: &Path| LICENCE_FILES.map(|name| folder.join(name));
    let read = |path: PathBuf| {
        let bytes = job.world.read(&job.world.locate(&path).ok()?).ok()?;
        Some(Source::decode(path, &bytes))
    };
    let licence =
        path.ancestors().skip(1).take_while(is_library).flat_map(candidates).find_map(read)?;
    let mut lines: Vec<&str> = licence.text().lines().flat_map(|it| it.split('\r')).collect();
    if lines.len() > MAX_LICENCE_LINES {
        lines.truncate(MAX_LICENCE_LINES / 4);
        lines.push("[The full text comes with the library.]");
    }
    let lines: Vec<_> =
        lines.iter().map(|line| format!("// {line}").trim_end().to_owned()).collect();
    Some((licence.path().parent()?.file_name()?.to_string_lossy().into_owned(), lines.join("\n")))
}
