//! `object` and `has_key`.

use std::rc::Rc;

use crate::builtins::{Builtin, Call, Function, Labelled};
use crate::context::EvalResult;
use crate::value::{Kind, Object, Value};

pub(super) const BUILTINS: &[Builtin<Function>] = &[
    Builtin {
        name: "object",
        parameters: "...",
        doc: "An object of named arguments, of other objects, and of vectors of `[key, value]` \
              pairs, in which `[key]` removes a key.",
        body: Function::Labelled(object),
    },
    Builtin {
        name: "has_key",
        parameters: "object, key",
        doc: "Whether an object has an entry of this name.",
        body: Function::Plain(has_key),
    },
];

fn object(call: &mut Call, given: Labelled) -> EvalResult {
    let mut object = Object::default();
    for (name, mut value) in given {
        call.cx.poll()?;
        // An object that nothing else holds is changed in place.
        if let Some(unique) =
            value.get_mut().filter(|_| name.is_none() && object.entries().is_empty())
        {
            object = std::mem::take(unique);
            continue;
        }
        match (name, value.kind()) {
            (Some(name), _) => object.set(call.cx.map.name(name).into(), value),
            (None, Kind::Object(other)) => {
                other.entries().iter().for_each(|(key, it)| object.set(Rc::clone(key), it.clone()));
            }
            (None, Kind::List(entries)) => {
                for entry in entries {
                    call.cx.poll()?;
                    if change(&mut object, entry).is_none() {
                        return Ok(call.expected("`[key, value]` or `[key]`", entry));
                    }
                }
            }
            _ => return Ok(call.expected("an object or a vector of entries", &value)),
        }
    }
    Ok(Value::share(object))
}

fn change(object: &mut Object, entry: &Value) -> Option<()> {
    match entry.as_list()? {
        [key] => object.remove(key.as_str()?),
        [key, value] => object.set(key.as_str()?.into(), value.clone()),
        _ => return None,
    }
    Some(())
}

fn has_key(call: &mut Call, given: &mut [Value]) -> EvalResult {
    let object = call.convert(&given[0], "an object", Value::get::<Object>);
    let key = object.and_then(|_| call.convert(&given[1], "a string", Value::as_str));
    Ok(object.zip(key).map(|(object, key)| object.get(key).is_some()).into())
}
