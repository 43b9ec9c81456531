//! Mitsuba's XML: typed properties, `$name` defaults and transforms, with errors that name their line.

use std::array::from_fn;

use roxmltree::{Document, Node};
use scrooge_em_physics::Point;

use crate::error::{Error, Origin, Result, printable, quoted};

/// Scenes nest five deep. The parser calls itself for each level.
const DEEPEST: usize = 64;

/// Three rows of a matrix, with the translation in the last column.
#[derive(Clone, Copy)]
pub(super) struct Transform([[f64; 4]; 3]);

impl Transform {
    fn scale(factors: Point) -> Self {
        Self(from_fn(|row| from_fn(|col| if row == col { factors[row] } else { 0.0 })))
    }

    /// Right-handed about a unit axis, by Rodrigues' formula.
    fn rotation(axis: Point, degrees: f64) -> Self {
        let ((sine, cosine), [x, y, z]) = (degrees.to_radians().sin_cos(), axis);
        let turn =
            [[cosine, -z * sine, y * sine], [z * sine, cosine, -x * sine], [-y * sine, x * sine, cosine]];
        Self(from_fn(|row| {
            from_fn(|col| if col < 3 { turn[row][col] + axis[row] * axis[col] * (1.0 - cosine) } else { 0.0 })
        }))
    }

    fn then(self, next: Self) -> Self {
        let product = |row: usize, col: usize| (0..3).map(|i| next.0[row][i] * self.0[i][col]).sum::<f64>();
        Self(from_fn(|row| from_fn(|col| product(row, col) + if col == 3 { next.0[row][3] } else { 0.0 })))
    }

    pub fn apply(&self, [x, y, z]: Point) -> Point {
        self.0.map(|row| row[0] * x + row[1] * y + row[2] * z + row[3])
    }
}

pub(super) struct Xml<'t> {
    document: Document<'t>,
    origin: &'t Origin,
    /// `$name` and its value, longest name first.
    defaults: Vec<(String, String)>,
}

impl<'t> Xml<'t> {
    /// A document type is refused, so no entity is ever expanded.
    pub fn parse(text: &'t str, origin: &'t Origin) -> Result<Self> {
        if depth(text) > DEEPEST {
            return Err(origin.error(format!("its tags nest more than {DEEPEST} deep; is one left open?")));
        }
        let document = Document::parse(text).map_err(|error| match error {
            roxmltree::Error::DtdDetected => {
                origin.error("it has a <!DOCTYPE>, whose entities are not expanded; remove it")
            }
            roxmltree::Error::UnexpectedEndOfStream | roxmltree::Error::UnclosedRootNode => {
                origin.error("the XML ends before its tags are closed, so the file is cut")
            }
            error => origin
                .at_line(error.pos().row as usize)
                .error(format!("broken XML: {}", printable(&error.to_string()))),
        })?;
        let pair =
            |node: Node| Some((format!("${}", node.attribute("name")?), node.attribute("value")?.to_owned()));
        let mut defaults: Vec<_> = children(document.root_element(), "default").filter_map(pair).collect();
        defaults.sort_by_key(|(name, _)| std::cmp::Reverse(name.len()));
        Ok(Self { document, origin, defaults })
    }

    pub fn root(&self) -> Node<'_, 't> {
        self.document.root_element()
    }

    pub fn error(&self, node: Node, problem: impl std::fmt::Display) -> Error {
        self.origin.at_line(self.document.text_pos_at(node.range().start).row as usize).error(problem)
    }

    /// With its defaults put in, once.
    pub fn attribute(&self, node: Node, name: &str) -> Option<String> {
        const LONGEST: usize = 1 << 16;
        let (mut rest, mut value) = (node.attribute(name)?, String::new());
        while let Some(at) = rest.find('$').filter(|_| value.len() < LONGEST) {
            let found = self.defaults.iter().find(|(name, _)| rest[at..].starts_with(name));
            let (name, text) = found.map_or(("$", "$"), |(name, text)| (name.as_str(), text.as_str()));
            value.extend([&rest[..at], text]);
            rest = &rest[at + name.len()..];
        }
        Some(value + rest)
    }

    /// The value of a child such as `<string name="…" value="…"/>`.
    pub fn property(&self, node: Node, name: &str) -> Option<String> {
        self.attribute(named(node, name)?, "value")
    }

    pub fn number_property(&self, node: Node, name: &str) -> Result<Option<f64>> {
        named(node, name).map(|child| Ok(self.numbers(child, "value", &[1])?[0])).transpose()
    }

    fn numbers(&self, node: Node, attribute: &str, counts: &[usize]) -> Result<Vec<f64>> {
        let text = self.attribute(node, attribute).unwrap_or_default();
        let words = text.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty());
        let numbers: Option<Vec<f64>> =
            words.map(|word| word.parse().ok().filter(|x: &f64| x.is_finite())).collect();
        numbers.filter(|numbers| counts.contains(&numbers.len())).ok_or_else(|| {
            let needed = if counts[0] == 1 {
                "a finite number".into()
            } else {
                format!("{} finite numbers", counts[0])
            };
            self.error(node, format!("`{attribute}` is {}, but must be {needed}", quoted(&text)))
        })
    }

    /// From `value`, or from `x`, `y` and `z`.
    fn vector(&self, node: Node, default: f64) -> Result<Point> {
        if node.has_attribute("value") {
            let numbers = self.numbers(node, "value", &[3, 1])?;
            return Ok(from_fn(|i| numbers[i % numbers.len()]));
        }
        let part = |name| {
            if node.has_attribute(name) {
                Ok(self.numbers(node, name, &[1])?[0])
            } else {
                Ok::<_, Error>(default)
            }
        };
        Ok([part("x")?, part("y")?, part("z")?])
    }

    /// A shape's `to_world`, whose steps apply in the order written.
    pub fn transform(&self, shape: Node) -> Result<Transform> {
        let identity = Transform::scale([1.0; 3]);
        let mut steps =
            children(shape, "transform").flat_map(|transform| transform.children()).filter(Node::is_element);
        steps.try_fold(identity, |before, step| {
            Ok(before.then(match step.tag_name().name() {
                "scale" => Transform::scale(self.vector(step, 1.0)?),
                "translate" => {
                    let shift = self.vector(step, 0.0)?;
                    Transform(from_fn(|row| {
                        from_fn(|col| if col == 3 { shift[row] } else { identity.0[row][col] })
                    }))
                }
                "rotate" => {
                    let axis = scrooge_kernels::vector::unit(self.vector(step, 0.0)?);
                    let axis =
                        axis.ok_or_else(|| self.error(step, "a rotation needs an axis, such as z=\"1\""))?;
                    Transform::rotation(axis, self.numbers(step, "angle", &[1])?[0])
                }
                "matrix" => {
                    let numbers = self.numbers(step, "value", &[16, 9])?;
                    let side = numbers.len().isqrt();
                    Transform(from_fn(|row| {
                        from_fn(|col| if col < side { numbers[row * side + col] } else { 0.0 })
                    }))
                }
                other => {
                    let problem = format!(
                        "the transform {} is not known; use scale, rotate, translate or matrix",
                        quoted(other)
                    );
                    return Err(self.error(step, problem));
                }
            }))
        })
    }
}

pub(super) fn children<'a, 't>(node: Node<'a, 't>, tag: &'static str) -> impl Iterator<Item = Node<'a, 't>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn named<'a, 't>(node: Node<'a, 't>, name: &str) -> Option<Node<'a, 't>> {
    node.children().find(|child| child.attribute("name") == Some(name))
}

/// How deep the tags nest, without parsing them.
fn depth(mut rest: &str) -> usize {
    let (mut open, mut deepest) = (0usize, 0);
    while let Some((_, tag)) = rest.split_once('<') {
        let skipped = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find(|(start, _)| tag.starts_with(start));
        if let Some((start, end)) = skipped {
            rest = tag[start.len()..].split_once(end).map_or("", |(_, after)| after);
            continue;
        }
        let mut quote = None;
        let ends_tag = |c: char| {
            quote = if quote == Some(c) { None } else { quote.or(matches!(c, '"' | '\'').then_some(c)) };
            c == '>' && quote.is_none()
        };
        let Some((inside, after)) = tag.split_once(ends_tag) else { break };
        open = if inside.starts_with('/') {
            open.saturating_sub(1)
        } else {
            open + usize::from(!inside.ends_with('/'))
        };
        (deepest, rest) = (deepest.max(open), after);
    }
    deepest
}
