//! The Stanford polygon format, as text or binary in either byte order: its vertices and faces.
//!
//! Memory grows only with what has been read, never with what the header claims.

use scrooge_em_physics::geometry::PartSpec;

use super::file::{Budget, MeshFile};
use crate::error::{Origin, Result, quoted};

#[derive(Clone, Copy)]
enum Number {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Number {
    fn named(name: &str) -> Option<Self> {
        Some(match name {
            "char" | "int8" => Self::Signed(1),
            "uchar" | "uint8" => Self::Unsigned(1),
            "short" | "int16" => Self::Signed(2),
            "ushort" | "uint16" => Self::Unsigned(2),
            "int" | "int32" => Self::Signed(4),
            "uint" | "uint32" => Self::Unsigned(4),
            "float" | "float32" => Self::Float(4),
            "double" | "float64" => Self::Float(8),
            _ => return None,
        })
    }
}

struct Property {
    name: String,
    /// For a list, the type of its length.
    length: Option<Number>,
    number: Number,
}

struct Element {
    name: String,
    count: usize,
    properties: Vec<Property>,
}

#[derive(Clone, Copy, PartialEq)]
enum Encoding {
    Text,
    LittleEndian,
    BigEndian,
}

/// What is still to be read of a file.
struct Reader<'a> {
    rest: &'a [u8],
    encoding: Encoding,
    /// The number of line ends that have been passed.
    lines: usize,
}

const CUT: &str = "the file ends here, so it is cut, or its header's counts are wrong";

impl Reader<'_> {
    fn header(&mut self, origin: &Origin) -> Result<Vec<Element>> {
        let (mut elements, mut encoding) = (Vec::<Element>::new(), None);
        loop {
            let end = self.rest.iter().position(|&byte| byte == b'\n');
            let end = end.ok_or_else(|| origin.error("the file ends before `end_header`, so it is cut"))?;
            let line = String::from_utf8_lossy(&self.rest[..end]);
            (self.rest, self.lines) = (&self.rest[end + 1..], self.lines + 1);
            let wrong = || {
                origin
                    .at_line(self.lines)
                    .error(format!("{} is no line of a PLY header", quoted(line.trim())))
            };
            let number = |name| Number::named(name).ok_or_else(wrong);
            match (&line.split_whitespace().take(6).collect::<Vec<_>>()[..], elements.last_mut()) {
                _ if self.lines == 1 => {}
                ([] | ["comment" | "obj_info", ..], _) => {}
                (["format", "ascii", _], _) => encoding = Some(Encoding::Text),
                (["format", "binary_little_endian", _], _) => encoding = Some(Encoding::LittleEndian),
                (["format", "binary_big_endian", _], _) => encoding = Some(Encoding::BigEndian),
                (&["element", name, count], _) => {
                    let count = count.parse().map_err(|_| wrong())?;
                    elements.push(Element { name: name.into(), count, properties: Vec::new() });
                }
                (&["property", "list", length, kind, name], Some(element)) => {
                    let length = Some(number(length)?);
                    element.properties.push(Property { name: name.into(), length, number: number(kind)? });
                }
                (&["property", kind, name], Some(element)) => {
                    element.properties.push(Property {
                        name: name.into(),
                        length: None,
                        number: number(kind)?,
                    });
                }
                (["end_header"], _) => {
                    self.encoding =
                        encoding.ok_or_else(|| origin.error("the header has no `format` line"))?;
                    return Ok(elements);
                }
                _ => return Err(wrong()),
            }
        }
    }

    fn skip_spaces(&mut self) {
        let spaces = &self.rest[..self.rest.len() - self.rest.trim_ascii_start().len()];
        self.lines += spaces.iter().filter(|&&byte| byte == b'\n').count();
        self.rest = &self.rest[spaces.len()..];
    }

    fn next(&mut self, number: Number) -> Result<f64, String> {
        if self.encoding == Encoding::Text {
            self.skip_spaces();
            let word =
                self.rest.split(u8::is_ascii_whitespace).next().filter(|word| !word.is_empty()).ok_or(CUT)?;
            self.rest = &self.rest[word.len()..];
            let word = String::from_utf8_lossy(word);
            return word.parse().map_err(|_| format!("{} is not a number", quoted(&word)));
        }
        let (Number::Signed(size) | Number::Unsigned(size) | Number::Float(size)) = number;
        let bytes = self.rest.split_off(..size).ok_or(CUT)?.iter();
        let append = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let word =
            if self.encoding == Encoding::BigEndian { bytes.fold(0, append) } else { bytes.rfold(0, append) };
        Ok(match number {
            Number::Unsigned(_) => word as f64,
            Number::Signed(_) => ((word << (64 - 8 * size)) as i64 >> (64 - 8 * size)) as f64,
            Number::Float(4) => f32::from_bits(word as u32).into(),
            Number::Float(_) => f64::from_bits(word),
        })
    }

    fn next_index(&mut self, number: Number) -> Result<u32, String> {
        let value = self.next(number)?;
        (f64::from(value as u32) == value)
            .then_some(value as u32)
            .ok_or_else(|| format!("{value} is no count or index"))
    }

    /// Reads one element. Its x, y and z go to `vertex`, and the indices of its corners to `corners`.
    fn record(
        &mut self,
        element: &Element,
        vertex: &mut [f64; 3],
        corners: &mut Vec<u32>,
    ) -> Result<(), String> {
        for property in &element.properties {
            let count = property.length.map_or(Ok(1), |length| self.next_index(length))?;
            for _ in 0..count {
                match property.name.as_str() {
                    "x" => vertex[0] = self.next(property.number)?,
                    "y" => vertex[1] = self.next(property.number)?,
                    "z" => vertex[2] = self.next(property.number)?,
                    "vertex_indices" | "vertex_index" => corners.push(self.next_index(property.number)?),
                    _ => _ = self.next(property.number)?,
                }
            }
        }
        Ok(())
    }
}

pub(super) fn read(file: MeshFile, part: &mut PartSpec, budget: &Budget) -> Result<()> {
    let origin = &file.origin;
    let mut reader = Reader { rest: &file.bytes, encoding: Encoding::Text, lines: 0 };
    let elements = reader.header(origin)?;
    let count =
        |name: &str| elements.iter().find(|element| element.name == name).map_or(0, |element| element.count);
    budget
        .check(count("vertex"), count("face"))
        .map_err(|problem| origin.error(format!("by its header, {problem}")))?;
    let mut corners = Vec::new();
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        for index in 0..element.count {
            let mut vertex = [f64::NAN; 3];
            corners.clear();
            let taken = reader.record(element, &mut vertex, &mut corners).and_then(|()| {
                match element.name.as_str() {
                    "vertex" if vertex.iter().all(|x| x.is_finite()) => {
                        part.vertices.push(vertex);
                        Ok(())
                    }
                    "vertex" => Err("it needs a finite x, y and z".into()),
                    "face" => part.add_polygon(&corners).map_err(|error| error.to_string()),
                    _ => Ok(()),
                }
            });
            taken.and_then(|()| budget.check(part.vertices.len(), part.triangles.len())).map_err(
                |problem| {
                    let place = if reader.encoding == Encoding::Text {
                        origin.at_line(reader.lines + 1)
                    } else {
                        origin.clone()
                    };
                    place.error(format!("{} {index} of {}: {problem}", quoted(&element.name), element.count))
                },
            )?;
        }
    }
    match reader.rest.trim_ascii().len() {
        0 => Ok(()),
        left => {
            Err(origin
                .error(format!("{left} bytes follow its last element, so its header's counts are wrong")))
        }
    }
}
