//! Products of vectors and matrices.

use smallvec::SmallVec;

use crate::machine::{Flow, Machine};
use crate::program::Site;
use crate::value::{List, Value, numbers};

type Rows<'v> = SmallVec<[&'v [f64]; 4]>;

pub(super) fn multiply(m: &mut Machine, site: Site, left: &[Value], right: &[Value]) -> Flow {
    m.poll()?;
    let product = match (numbers(left), numbers(right)) {
        _ if left.is_empty() || right.is_empty() => None,
        (Some(left), Some(right)) => dot(left, right).map(Value::from),
        (None, Some(vector)) => matrix_times_vector(left, vector),
        (Some(vector), None) => rows(right).and_then(|rows| vector_times_matrix(vector, &rows)),
        (None, None) => match rows(right) {
            Some(rows) => matrix_times_matrix(m, left, &rows)?,
            None => None,
        },
    };
    Ok(product.unwrap_or_else(|| {
        let (left, right) = (describe(left), describe(right));
        m.warn(site, format_args!("cannot multiply {left} by {right}"));
        Value::UNDEF
    }))
}

#[inline(always)]
fn dot(left: &[f64], right: &[f64]) -> Option<f64> {
    (left.len() == right.len()).then(|| left.iter().zip(right).fold(0.0, |sum, (a, b)| sum + a * b))
}

/// The rows of a matrix, if they are all numbers and as long as the first.
fn rows(matrix: &[Value]) -> Option<Rows<'_>> {
    let width = matrix.first()?.as_list()?.len();
    let mut rows = Rows::with_capacity(matrix.len());
    for row in matrix {
        rows.push(row.as_numbers().filter(|row| row.len() == width)?);
    }
    Some(rows)
}

fn matrix_times_vector(matrix: &[Value], vector: &[f64]) -> Option<Value> {
    let mut product = List::with_capacity(matrix.len());
    for row in matrix {
        product.push(dot(row.as_numbers()?, vector)?.into());
    }
    Some(product.into())
}

#[inline(always)]
fn vector_times_matrix(vector: &[f64], rows: &[&[f64]]) -> Option<Value> {
    let entry = |column: usize| {
        vector.iter().zip(rows).fold(0.0, |sum, (factor, row)| sum + factor * row[column]).into()
    };
    (vector.len() == rows.len()).then(|| Value::list((0..rows[0].len()).map(entry)))
}

fn matrix_times_matrix(m: &Machine, left: &[Value], right: &[&[f64]]) -> Flow<Option<Value>> {
    let mut product = List::with_capacity(left.len());
    for row in left {
        m.poll()?;
        match row.as_numbers().and_then(|row| vector_times_matrix(row, right)) {
            Some(row) => product.push(row),
            None => return Ok(None),
        }
    }
    Ok(Some(product.into()))
}

fn describe(operand: &[Value]) -> String {
    match (numbers(operand), rows(operand)) {
        (Some([]), _) => "an empty vector".to_owned(),
        (Some(vector), _) => format!("a vector of {}", vector.len()),
        (_, Some(rows)) => format!("a {} by {} matrix", rows.len(), rows[0].len()),
        _ => "a list that is neither a vector nor a matrix of numbers".to_owned(),
    }
}
