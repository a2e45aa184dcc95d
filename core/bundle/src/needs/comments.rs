//! Removing the documentation from a library, which is most of its size.

use scadkit_syntax::{File, StatementKind};

use crate::files::FileId;
use crate::notices::{comment_blocks, is_notice};

/// The text of `file` without the `//` comments between its statements. Notices stay, as do
/// comments at an assignment, which may describe a parameter. Every line keeps its number.
pub(super) fn without_documentation(id: FileId, file: &File) -> String {
    let text = file.source.text();
    let (mut kept, mut copied) = (String::new(), 0);
    for block in comment_blocks(file) {
        let next = file.statements.partition_point(|it| it.span.start < block.start);
        let neighbours = file.statements[next.saturating_sub(1)..].iter().take(2);
        let mut assignments =
            neighbours.filter(|it| matches!(it.kind, StatementKind::Assignment { .. }));
        let is_at_assignment = assignments.any(|it| {
            let gap = it.span.end.min(block.end) as usize..it.span.start.max(block.start) as usize;
            text[gap].matches('\n').count() < 2
        });
        let comment = file.text(block);
        let has_only_lines = comment.lines().all(|line| line.trim_start().starts_with("//"));
        if has_only_lines && !is_at_assignment && !is_notice(id, file, block, 0) {
            kept += &text[copied..block.start as usize];
            kept.extend(comment.matches('\n'));
            copied = block.end as usize;
        }
    }
    kept + &text[copied..]
}
