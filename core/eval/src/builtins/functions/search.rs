//! `search` and `lookup`.

use crate::budget::work;
use crate::builtins::{Builtin, Call, Function};
use crate::context::{Access, Context, EvalResult, TableIndex};
use crate::operators::comparison::equal;
use crate::value::{Kind, List, Text, Value};

pub(super) const BUILTINS: &[Builtin<Function>] = &[
    Builtin {
        name: "search",
        parameters: "wanted, table, [matches], [column]",
        doc: "The indices of a number, of each character of a string, or of each element of a \
              vector. `matches` is the maximum for each, 1 unless given; 0 means all.",
        body: Function::Plain(search),
    },
    Builtin {
        name: "lookup",
        parameters: "key, table",
        doc: "The value for `key` in a table of `[key, value]` pairs, interpolated linearly.",
        body: Function::Plain(lookup),
    },
];

fn search(call: &mut Call, given: &mut [Value]) -> EvalResult {
    let whole = |index: usize, default| {
        given.get(index).map_or(default, |it| it.as_number().unwrap_or(0.0) as i64 as u32 as usize)
    };
    let (max, column) = (whole(2, 1), whole(3, 0));
    let table = given[1].as_list().unwrap_or_default();
    match (given[0].kind(), given[1].kind()) {
        (Kind::Number(_), _) => {
            let index = call.cx.tables.index(&given[1], Access::Search(column), 1);
            Column { table, column, index: index.as_deref() }.matching(call.cx, &given[0], max)
        }
        (Kind::List(all_wanted), _) => {
            let index = call.cx.tables.index(&given[1], Access::Search(column), all_wanted.len());
            let column = Column { table, column, index: index.as_deref() };
            let mut results = List::with_capacity(all_wanted.len());
            for wanted in all_wanted {
                results.push(match max {
                    1 => {
                        let mut first = None;
                        column.find(call.cx, wanted, 1, |row| first = Some(row))?;
                        first.map_or_else(|| List::with_capacity(0).into(), Value::from)
                    }
                    _ => column.matching(call.cx, wanted, max)?,
                });
            }
            Ok(results.into())
        }
        (Kind::Text(wanted), Kind::Text(text)) => {
            search_chars(call, wanted, max, text.as_str().chars().map(Some))
        }
        (Kind::Text(wanted), _) => search_initials(call, wanted, table, column, max),
        _ => Ok(Value::UNDEF),
    }
}

/// The column of a table that is searched.
struct Column<'t> {
    table: &'t [Value],
    column: usize,
    index: Option<&'t TableIndex>,
}

impl Column<'_> {
    fn matching(&self, cx: &Context, wanted: &Value, max: usize) -> EvalResult {
        let mut found = List::with_capacity(1);
        self.find(cx, wanted, max, |row| found.push(row.into()))?;
        Ok(found.into())
    }

    /// Passes on the first `max` rows that match, or all for 0.
    fn find(
        &self,
        cx: &Context,
        wanted: &Value,
        max: usize,
        found: impl FnMut(usize),
    ) -> EvalResult<()> {
        cx.poll()?;
        match self.index {
            Some(index) => self.find_among(cx, wanted, index.candidates(wanted), max, found),
            None => self.find_among(cx, wanted, 0..self.table.len(), max, found),
        }
    }

    /// A row matches if it is `wanted`, or has it in the column.
    fn find_among(
        &self,
        cx: &Context,
        wanted: &Value,
        candidates: impl Iterator<Item = usize>,
        max: usize,
        mut found: impl FnMut(usize),
    ) -> EvalResult<()> {
        let (mut read, mut matches) = (0, 0);
        // Most points differ in their first number, which spares a call.
        let first_number = |value: &Value| value.as_list()?.first()?.as_number();
        let start = first_number(wanted);
        let is_wanted = |value: &Value| match start.is_some() && first_number(value) != start {
            true => Ok(false),
            false => equal(cx, wanted, value),
        };
        for index in candidates {
            read += 1;
            let row = &self.table[index];
            let cell = row.as_list().and_then(|cells| cells.get(self.column));
            if cell.map_or(Ok(false), is_wanted)? || (self.column == 0 && is_wanted(row)?) {
                found(index);
                matches += 1;
                if matches == max {
                    break;
                }
            }
        }
        work::values(read);
        Ok(())
    }
}

/// Looks for each character among the first characters of a column.
fn search_initials(
    call: &mut Call,
    wanted: &Text,
    table: &[Value],
    column: usize,
    max: usize,
) -> EvalResult {
    let initial = |row: &Value| row.as_list()?.get(column)?.as_str()?.chars().next();
    let short = table.iter().position(|row| row.as_list().is_none_or(|row| row.len() <= column));
    let initials = table[..short.unwrap_or(table.len())].iter().map(initial);
    call.cx.count_reads(initials.len())?;
    if let Some(short) = short {
        // The search fails only if it gets as far as the row that is too short.
        for letter in wanted.as_str().chars() {
            call.cx.count_reads(short)?;
            if max == 0 || initials.clone().filter(|&it| it == Some(letter)).count() < max {
                call.expected(format_args!("rows with a column {column}"), &table[short]);
                return Ok(List::with_capacity(0).into());
            }
        }
    }
    search_chars(call, wanted, max, initials)
}

/// With one match for each, a character that is not found leaves no trace in the result.
fn search_chars(
    call: &mut Call,
    wanted: &Text,
    max: usize,
    chars: impl Iterator<Item = Option<char>> + Clone,
) -> EvalResult {
    let mut results = List::with_capacity(1);
    for letter in wanted.as_str().chars() {
        call.cx.poll()?;
        let mut read = 0;
        let places = chars
            .clone()
            .inspect(|_| read += 1)
            .enumerate()
            .filter(|&(_, found)| found == Some(letter));
        let places = places.map(|(index, _)| Value::from(index));
        let places = places.take(if max == 0 { usize::MAX } else { max });
        if max == 1 {
            places.for_each(|index| results.push(index));
        } else {
            results.push(Value::list(places.collect::<Vec<_>>().into_iter()));
        }
        work::values(read);
    }
    Ok(results.into())
}

fn lookup(call: &mut Call, given: &mut [Value]) -> EvalResult {
    let key = call.convert(&given[0], "a finite number", Value::as_finite);
    let table = key.and_then(|_| call.convert(&given[1], "a table", Value::as_list));
    let (Some(key), Some(mut table)) = (key, table) else { return Ok(Value::UNDEF) };
    if call.cx.tables.index(&given[1], Access::Lookup, 1).is_some_and(|index| index.is_ascending) {
        let above = table.partition_point(|row| row.as_vector().is_some_and(|[it, _]| it < key));
        table = &table[above.saturating_sub(1)..table.len().min(above + 1)];
    }
    call.cx.count_reads(2 * table.len())?;
    Ok(interpolate(key, table).into())
}

/// The table need not be in order.
fn interpolate(key: f64, table: &[Value]) -> Option<f64> {
    let first = table.first()?.as_vector::<2>()?;
    let (mut below, mut above) = (first, first);
    for entry in table.iter().filter_map(Value::as_vector::<2>) {
        if entry[0] <= key && (entry[0] > below[0] || below[0] > key) {
            below = entry;
        }
        if entry[0] >= key && (entry[0] < above[0] || above[0] < key) {
            above = entry;
        }
    }
    Some(if key <= below[0] {
        above[1]
    } else if key >= above[0] {
        below[1]
    } else {
        let share = (key - below[0]) / (above[0] - below[0]);
        above[1] * share + below[1] * (1.0 - share)
    })
}
