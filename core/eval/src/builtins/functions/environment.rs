//! Font metrics, the module stack and the version.

use scadkit_model::text::Text;
use scadkit_model::{Diagnostic, Dialect, Severity};

use crate::budget::work;
use crate::builtins::modules::text::{TEXT_PARAMETERS, font_size, text_of};
use crate::builtins::{Builtin, Call, Function, NamedArgs};
use crate::context::EvalResult;
use crate::value::{Object, Value};

/// Setting one letter takes about as long as this many steps.
const STEPS_PER_CHAR: usize = 20;

pub(super) const BUILTINS: &[Builtin<Function>] = &[
    Builtin {
        name: "textmetrics",
        parameters: TEXT_PARAMETERS,
        doc: "The `position`, `size`, `ascent`, `descent`, `offset` and `advance` of a `text`.",
        body: Function::Named(textmetrics),
    },
    Builtin {
        name: "fontmetrics",
        parameters: "size, font, em",
        doc: "The `nominal` and `max` ascent and descent, `interline` and `font` of a font.",
        body: Function::Named(fontmetrics),
    },
    Builtin {
        name: "parent_module",
        parameters: "[levels]",
        doc: "The name of a running module: 0 is the innermost, and 1 is the default.",
        body: Function::Plain(parent_module),
    },
    Builtin {
        name: "version",
        parameters: "...",
        doc: "The version of OpenSCAD that is followed: `[2026, 7, 20]`.",
        body: Function::Plain(|call, _| Ok(version(call).into())),
    },
    Builtin {
        name: "version_num",
        parameters: "[version]",
        doc: "A version as one number: 20260720.",
        body: Function::Plain(version_num),
    },
];

fn object<const N: usize>(entries: [(&str, Value); N]) -> Value {
    Value::share(Object::from_iter(entries))
}

/// A font name that makes no sense does not end the run.
fn unless_invalid_font<T>(
    call: &mut Call,
    metrics: Result<T, Diagnostic>,
) -> EvalResult<Option<T>> {
    match metrics {
        Ok(metrics) => Ok(Some(metrics)),
        Err(error) if error.severity() == Severity::Error => Err(call.cx.fail(call.site, error)),
        Err(refusal) => {
            call.cx.diagnose(call.site, refusal);
            Ok(None)
        }
    }
}

fn textmetrics(call: &mut Call, given: NamedArgs) -> EvalResult {
    let text = text_of(call, given);
    work::steps(text.content.len().saturating_mul(STEPS_PER_CHAR));
    let metrics = call.delegate(|job| job.fonts.text_metrics(&text, job))?;
    let Some(metrics) = unless_invalid_font(call, metrics)? else { return Ok(Value::UNDEF) };
    Ok(object([
        ("position", metrics.position.into()),
        ("size", metrics.size.into()),
        ("ascent", metrics.ascent.into()),
        ("descent", metrics.descent.into()),
        ("offset", metrics.offset.into()),
        ("advance", metrics.advance.into()),
    ]))
}

fn fontmetrics(call: &mut Call, mut given: NamedArgs) -> EvalResult {
    let ([size, font, em], default) = (given.take(), Text::default());
    let text = Text {
        size: font_size(call, &size, &em),
        font: call.optional(&font, "a string for `font`", Value::as_str).unwrap_or("").to_owned(),
        font_files: call.cx.map.sources.fonts.clone(),
        ..default
    };
    let metrics = call.delegate(|job| job.fonts.font_metrics(&text, job))?;
    let Some(metrics) = unless_invalid_font(call, metrics)? else { return Ok(Value::UNDEF) };
    let extent = |up: f64, down: f64| object([("ascent", up.into()), ("descent", down.into())]);
    Ok(object([
        ("nominal", extent(metrics.nominal_ascent, metrics.nominal_descent)),
        ("max", extent(metrics.max_ascent, metrics.max_descent)),
        ("interline", metrics.interline.into()),
        ("font", object([("family", metrics.family.into()), ("style", metrics.style.into())])),
    ]))
}

fn parent_module(call: &mut Call, given: &mut [Value]) -> EvalResult {
    call.cx.side_effects += 1;
    call.cx.mark_volatile(call.site);
    let levels = given.first().cloned().unwrap_or(1.0.into());
    let running = &call.cx.modules;
    let outward = levels.as_number().filter(|&levels| levels > -1.0);
    match outward.and_then(|levels| running.iter().rev().nth(levels as usize)) {
        Some(&site) => Ok(call.cx.map.callee(site).into()),
        None => {
            let count = running.len();
            Ok(call.expected(format_args!("a number below {count}"), &levels))
        }
    }
}

fn version(call: &Call) -> [f64; 3] {
    match call.cx.job.dialect {
        Dialect::Release2021 => [2021.0, 1.0, 0.0],
        _ => [2026.0, 7.0, 20.0],
    }
}

fn version_num(call: &mut Call, given: &mut [Value]) -> EvalResult {
    let version = match given.first() {
        Some(given) => given.as_point(0.0),
        None => Some(version(call)),
    };
    Ok(version.map(|[year, month, day]| year * 1e4 + month * 1e2 + day).into())
}
