//! The syntax of a STEP file (ISO 10303-21): numbered entities and their parameters.

use std::io::Write;

use scadkit_format_support::Result;
use scadkit_plugin_api::Host;

const MAX_PENDING_BYTES: usize = 1 << 18;

/// The number of an entity that has been written.
#[derive(Clone, Copy)]
pub(super) struct Id(usize);

/// An enumerator, or other syntax that is written as it is.
#[derive(Clone, Copy)]
pub(super) struct Raw(pub &'static str);

/// The name that most entities begin with.
pub(super) const UNNAMED: Raw = Raw("''");
pub(super) const UNSET: Raw = Raw("$");

/// The data section of a file.
pub(super) struct Entities<'a> {
    out: &'a mut dyn Write,
    host: &'a dyn Host,
    pending: Vec<u8>,
    count: usize,
}

impl<'a> Entities<'a> {
    pub fn new(out: &'a mut dyn Write, host: &'a dyn Host) -> Self {
        Self { out, host, pending: Vec::new(), count: 0 }
    }

    /// Adds an entity. `parameters` is a tuple.
    pub fn add(&mut self, kind: &str, parameters: impl Value) -> Id {
        self.count += 1;
        Id(self.count).write(&mut self.pending);
        self.pending.push(b'=');
        self.record(kind, parameters);
        Id(self.count)
    }

    /// Adds a line without a number.
    pub fn record(&mut self, kind: &str, parameters: impl Value) {
        Typed(kind, parameters).write(&mut self.pending);
        self.pending.extend(b";\n");
    }

    /// Writes what has been added if that is much, and fails once cancelled.
    pub fn checkpoint(&mut self, progress: f64) -> Result {
        if self.pending.len() > MAX_PENDING_BYTES {
            self.flush()?;
            self.host.checkpoint(progress)?;
        }
        Ok(())
    }

    pub fn flush(&mut self) -> Result {
        self.out.write_all(&self.pending)?;
        self.pending.clear();
        Ok(())
    }
}

/// A parameter of an entity.
pub(super) trait Value {
    fn write(&self, out: &mut Vec<u8>);
}

/// A keyword and its parameters, as in `LENGTH_MEASURE(1.)`.
pub(super) struct Typed<'a, T>(pub &'a str, pub T);

/// The partial entities of a complex one, in alphabetical order.
pub(super) struct Complex<'a>(pub &'a [&'a dyn Value]);

impl<T: Value> Value for Typed<'_, T> {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(self.0.as_bytes());
        self.1.write(out);
    }
}

impl Value for Complex<'_> {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(b'(');
        self.0.iter().for_each(|part| part.write(out));
        out.push(b')');
    }
}

impl Value for Raw {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(self.0.as_bytes());
    }
}

impl Value for Id {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(b'#');
        self.0.write(out);
    }
}

impl Value for usize {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(itoa::Buffer::new().format(*self).as_bytes());
    }
}

impl Value for bool {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(if *self { b".T." } else { b".F." });
    }
}

/// A real number always has a decimal point, and its exponent a capital E.
impl Value for f64 {
    fn write(&self, out: &mut Vec<u8>) {
        let mut buffer = zmij::Buffer::new();
        let text = buffer.format_finite(self + 0.0);
        match text.split_once('e') {
            None => out.extend(text.as_bytes()),
            Some((digits, exponent)) => {
                let point = if digits.contains('.') { "" } else { "." };
                [digits, point, "E", exponent].iter().for_each(|it| out.extend(it.as_bytes()));
            }
        }
    }
}

/// All but printable ASCII is escaped.
impl Value for &str {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(b'\'');
        for letter in self.chars() {
            match letter {
                '\'' | '\\' => out.extend([letter as u8; 2]),
                ' '..='~' => out.push(letter as u8),
                ..='\u{ffff}' => out.extend(format!("\\X2\\{:04X}\\X0\\", letter as u32).bytes()),
                _ => out.extend(format!("\\X4\\{:08X}\\X0\\", letter as u32).bytes()),
            }
        }
        out.push(b'\'');
    }
}

impl<T: Value> Value for &[T] {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(b'(');
        for (at, item) in self.iter().enumerate() {
            // Some readers have a limit on the length of a line.
            out.extend(match at {
                0 => &b""[..],
                _ if at % 64 == 0 => b",\n",
                _ => b",",
            });
            item.write(out);
        }
        out.push(b')');
    }
}

impl<T: Value, const N: usize> Value for [T; N] {
    fn write(&self, out: &mut Vec<u8>) {
        self.as_slice().write(out);
    }
}

impl<T: Value> Value for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.as_slice().write(out);
    }
}

macro_rules! tuples {
    () => {};
    ($first:ident $($rest:ident)*) => {
        #[allow(non_snake_case)]
        impl<$first: Value, $($rest: Value),*> Value for ($first, $($rest),*) {
            fn write(&self, out: &mut Vec<u8>) {
                let ($first, $($rest),*) = self;
                out.push(b'(');
                $first.write(out);
                $(out.push(b','); $rest.write(out);)*
                out.push(b')');
            }
        }
        tuples!($($rest)*);
    };
}

tuples!(A B C D E F G H I);
