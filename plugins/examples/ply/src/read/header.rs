//! The header: which tables follow, and how they are encoded.

use scadkit_plugin_api::FormatError;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Encoding {
    Ascii,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Scalar {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
    F64,
}

/// A column of a table.
pub(super) struct Property {
    pub name: String,
    pub scalar: Scalar,
    /// The type of its length, if it is a list.
    pub length: Option<Scalar>,
}

/// A table.
pub(super) struct Element {
    pub name: String,
    pub count: u64,
    pub properties: Vec<Property>,
}

pub(super) struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    /// Where the tables start.
    pub end: usize,
}

impl Header {
    pub fn parse(bytes: &[u8]) -> Result<Self, FormatError> {
        if !bytes.starts_with(b"ply") {
            return Err(FormatError::new("the file does not start with `ply`"));
        }
        // Binary data may start with either byte of a line end, so the first line sets the style.
        let line_end = if bytes.starts_with(b"ply\r") && !bytes.starts_with(b"ply\r\n") {
            b'\r'
        } else {
            b'\n'
        };
        let (mut encoding, mut elements, mut end) = (None, Vec::new(), 0);
        for (line, number) in bytes.split_inclusive(|&byte| byte == line_end).zip(1..) {
            end += line.len();
            let line = String::from_utf8_lossy(line);
            let words: Vec<&str> = line.split_whitespace().collect();
            let understood = match words[..] {
                ["end_header"] => {
                    let missing = || FormatError::new("the header has no `format` line");
                    return Ok(Self { encoding: encoding.ok_or_else(missing)?, elements, end });
                }
                ["format", name, ..] => parse_encoding(name).map(|named| encoding = Some(named)),
                ["element", ..] => parse_element(&words).map(|element| elements.push(element)),
                ["property", ..] => parse_property(&words).and_then(|property| {
                    let element: Option<&mut Element> = elements.last_mut();
                    element.ok_or("a property has no element")?.properties.push(property);
                    Ok(())
                }),
                // Comments, which some programs write without the keyword.
                _ => Ok(()),
            };
            understood.map_err(|message| FormatError::new(message).at_line(number))?;
        }
        Err(FormatError::new("the file stops before `end_header`"))
    }
}

fn parse_encoding(name: &str) -> Result<Encoding, String> {
    match name {
        "ascii" => Ok(Encoding::Ascii),
        "binary_little_endian" => Ok(Encoding::LittleEndian),
        "binary_big_endian" => Ok(Encoding::BigEndian),
        _ => Err(format!("{name:?} is not an encoding of PLY")),
    }
}

fn parse_element(words: &[&str]) -> Result<Element, String> {
    let [_, name, count] = *words else { return Err("expected `element NAME COUNT`".to_owned()) };
    let count = count.parse().map_err(|_| format!("{count:?} is not a count"))?;
    Ok(Element { name: name.to_lowercase(), count, properties: Vec::new() })
}

fn parse_property(words: &[&str]) -> Result<Property, String> {
    let (length, scalar, name) = match *words {
        [_, "list", length, scalar, name] => (Some(parse_scalar(length)?), scalar, name),
        [_, scalar, name] => (None, scalar, name),
        _ => return Err("expected `property TYPE NAME`".to_owned()),
    };
    Ok(Property { name: name.to_lowercase(), scalar: parse_scalar(scalar)?, length })
}

fn parse_scalar(name: &str) -> Result<Scalar, String> {
    Ok(match name {
        "char" | "int8" => Scalar::I8,
        "uchar" | "uint8" => Scalar::U8,
        "short" | "int16" => Scalar::I16,
        "ushort" | "uint16" => Scalar::U16,
        "int" | "int32" => Scalar::I32,
        "uint" | "uint32" => Scalar::U32,
        "float" | "float32" => Scalar::F32,
        "double" | "float64" => Scalar::F64,
        _ => return Err(format!("{name:?} is not a type of PLY")),
    })
}
