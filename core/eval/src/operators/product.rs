//! Products of vectors and matrices.

use smallvec::SmallVec;

use crate::context::{Context, EvalResult, Site};
use crate::value::{List, Value, numbers};

type Rows<'v> = SmallVec<[&'v [f64]; 4]>;

pub(super) fn multiply(
    cx: &mut Context,
    site: Site,
    left: &[Value],
    right: &[Value],
) -> EvalResult {
    cx.count_reads(left.len() + right.len())?;
    let product = match (numbers(left), numbers(right)) {
        _ if left.is_empty() || right.is_empty() => None,
        (Some(left), Some(right)) => dot(left, right).map(Value::from),
        (None, Some(vector)) => matrix_times_vector(cx, left, vector)?,
        (vector, None) => match (vector, rows(cx, right)?) {
            (Some(vector), Some(rows)) => vector_times_matrix(cx, vector, &rows)?,
            (None, Some(rows)) => matrix_times_matrix(cx, left, &rows)?,
            (_, None) => None,
        },
    };
    let Some(product) = product else {
        let (left, right) = (describe(cx, left)?, describe(cx, right)?);
        cx.warn(site, format_args!("cannot multiply {left} by {right}"));
        return Ok(Value::UNDEF);
    };
    cx.poll().map(|()| product)
}

#[inline(always)]
pub(super) fn dot(left: &[f64], right: &[f64]) -> Option<f64> {
    (left.len() == right.len()).then(|| left.iter().zip(right).fold(0.0, |sum, (a, b)| sum + a * b))
}

/// The numbers of a row, if it has `width` of them. All rows of a huge matrix may be one list, so
/// each counts as work.
#[inline(always)]
fn row<'v>(cx: &Context, row: &'v Value, width: usize) -> EvalResult<Option<&'v [f64]>> {
    cx.count_reads(width)?;
    Ok(row.as_list().filter(|items| items.len() == width).and_then(numbers))
}

/// The rows of a matrix, if they are all numbers and as long as the first.
fn rows<'v>(cx: &Context, matrix: &'v [Value]) -> EvalResult<Option<Rows<'v>>> {
    let Some(first) = matrix.first().and_then(Value::as_list) else { return Ok(None) };
    let mut rows = Rows::with_capacity(matrix.len());
    for item in matrix {
        let Some(numbers) = row(cx, item, first.len())? else { return Ok(None) };
        rows.push(numbers);
    }
    Ok(Some(rows))
}

fn matrix_times_vector(
    cx: &Context,
    matrix: &[Value],
    vector: &[f64],
) -> EvalResult<Option<Value>> {
    let mut product = List::with_capacity(matrix.len());
    for item in matrix {
        let Some(numbers) = row(cx, item, vector.len())? else { return Ok(None) };
        product.push(dot(numbers, vector).into());
    }
    Ok(Some(product.into()))
}

#[inline(always)]
fn vector_times_matrix(cx: &Context, vector: &[f64], rows: &[&[f64]]) -> EvalResult<Option<Value>> {
    if vector.len() != rows.len() {
        return Ok(None);
    }
    let mut product = List::with_capacity(rows[0].len());
    for column in 0..rows[0].len() {
        cx.count_reads(rows.len())?;
        let terms = vector.iter().zip(rows);
        product.push(terms.fold(0.0, |sum, (factor, row)| sum + factor * row[column]).into());
    }
    Ok(Some(product.into()))
}

fn matrix_times_matrix(
    cx: &Context,
    left: &[Value],
    right: &[&[f64]],
) -> EvalResult<Option<Value>> {
    let mut product = List::with_capacity(left.len());
    for item in left {
        cx.poll()?;
        if let Some(point) = item.as_floats().and_then(|point| transformed(point, right)) {
            product.push(point);
            continue;
        }
        let Some(numbers) = row(cx, item, right.len())? else { return Ok(None) };
        product.push(vector_times_matrix(cx, numbers, right)?.into());
    }
    Ok(Some(product.into()))
}

/// A point times a matrix of the sizes that transforms have, unless a NaN comes of it.
#[inline(always)]
fn transformed(point: &[f64], rows: &[&[f64]]) -> Option<Value> {
    #[inline(always)]
    fn with_width<const WIDTH: usize>(point: &[f64], rows: &[&[f64]]) -> Option<Value> {
        let mut sums = [0.0; WIDTH];
        for (factor, row) in point.iter().zip(rows) {
            sums.iter_mut()
                .zip(row.first_chunk::<WIDTH>()?)
                .for_each(|(sum, x)| *sum += factor * x);
        }
        Value::vector_without_nan(sums)
    }
    match rows[0].len() {
        _ if point.len() != rows.len() || point.len() > 4 => None,
        2 => with_width::<2>(point, rows),
        3 => with_width::<3>(point, rows),
        4 => with_width::<4>(point, rows),
        _ => None,
    }
}

fn describe(cx: &Context, operand: &[Value]) -> EvalResult<String> {
    Ok(match (numbers(operand), rows(cx, operand)?) {
        (Some([]), _) => "an empty vector".to_owned(),
        (Some(vector), _) => format!("a vector of {}", vector.len()),
        (_, Some(rows)) => format!("a {} by {} matrix", rows.len(), rows[0].len()),
        _ => "a list that is neither a vector nor a matrix of numbers".to_owned(),
    })
}
