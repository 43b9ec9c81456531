//! A self-contained HTML page. All that it is given is text, never markup.

use std::path::Path;

use super::markup::Escaped;
use crate::figure::write_file;
use crate::{Error, Figure};

/// A page that is written from top to bottom.
#[derive(Clone, Debug)]
pub struct Page {
    title: String,
    sections: Vec<String>,
    body: String,
    figures: usize,
}

/// A table's cell.
#[derive(Clone, Debug)]
pub enum Cell {
    Text(String),
    /// Set flush right.
    Number(String),
    /// Text with a smaller line under it.
    Explained(String, String),
    /// Spans the table, over the rows that follow.
    Heading(String),
    /// A finding that should catch the eye.
    Badge(Tone, String),
}

/// How welcome a finding is.
#[derive(Clone, Copy, Debug)]
pub enum Tone {
    Good,
    Mixed,
    Bad,
    Neutral,
}

impl<T: Into<String>> From<T> for Cell {
    fn from(text: T) -> Self {
        Self::Text(text.into())
    }
}

impl Page {
    pub fn new(title: impl Into<String>) -> Self {
        Self { title: title.into(), sections: Vec::new(), body: String::new(), figures: 0 }
    }

    /// Starts a section, which the list of contents links to.
    pub fn section(&mut self, title: &str) -> &mut Self {
        self.sections.push(title.to_owned());
        self.push(&format!("<h2 id=\"section-{}\">{}</h2>", self.sections.len(), Escaped(title)))
    }

    pub fn subsection(&mut self, title: &str) -> &mut Self {
        self.push(&format!("<h3>{}</h3>", Escaped(title)))
    }

    pub fn paragraph(&mut self, text: &str) -> &mut Self {
        self.push(&format!("<p>{}</p>", Escaped(text)))
    }

    pub fn list(&mut self, items: impl IntoIterator<Item = impl AsRef<str>>) -> &mut Self {
        let items: String =
            items.into_iter().map(|item| format!("<li>{}</li>", Escaped(item.as_ref()))).collect();
        self.push(&format!("<ul>{items}</ul>"))
    }

    /// Adds a line of links to files beside the page, each a label and a relative path.
    pub fn links(&mut self, links: &[(&str, &str)]) -> &mut Self {
        let links: Vec<String> = links.iter().map(|(label, path)| link(label, path)).collect();
        self.push(&format!("<p>{}</p>", links.join(" · ")))
    }

    /// Adds preformatted text that opens on a click.
    pub fn listing(&mut self, title: &str, text: &str) -> &mut Self {
        self.push(&format!(
            "<details><summary>{}</summary><pre>{}</pre></details>",
            Escaped(title),
            Escaped(text)
        ))
    }

    pub fn table(&mut self, header: &[impl AsRef<str>], rows: &[Vec<Cell>]) -> &mut Self {
        let head = header.iter().enumerate().map(|(column, name)| {
            let numeric = rows.iter().any(|row| matches!(row.get(column), Some(Cell::Number(_))));
            format!("<th{}>{}</th>", if numeric { " class=\"number\"" } else { "" }, Escaped(name.as_ref()))
        });
        self.push(&format!(
            "<div class=\"wide\"><table>\n<thead><tr>{}</tr></thead>",
            head.collect::<String>()
        ));
        for row in rows {
            self.push(&format!(
                "<tr>{}</tr>",
                row.iter().map(|cell| cell.html(header.len())).collect::<String>()
            ));
        }
        self.push("</table></div>")
    }

    /// Embeds a figure, with links to the files that [`Figure::save_all`] wrote at the relative path `stem`.
    pub fn figure(&mut self, figure: &Figure, stem: &str, caption: &str) -> &mut Self {
        self.figures += 1;
        let files = Figure::EXTENSIONS.map(|kind| link(&kind.to_uppercase(), &format!("{stem}.{kind}")));
        self.push(&format!(
            "<figure>{}<figcaption><b>Figure {}.</b> {} <span class=\"files\">{}</span></figcaption></figure>",
            figure.to_svg(),
            self.figures,
            Escaped(caption),
            files.join(" · ")
        ))
    }

    pub fn save(&self, path: &Path) -> Result<(), Error> {
        write_file(path, |out| out.write_all(self.html().as_bytes()))
    }

    pub(crate) fn html(&self) -> String {
        let contents =
            self.sections.iter().zip(1..).map(|(title, index)| link(title, &format!("#section-{index}")));
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>{title}</title>\n<style>\n{}</style>\n</head>\n<body>\n<h1>{title}</h1>\n\
             <nav>{}</nav>\n<main>\n{}</main>\n</body>\n</html>\n",
            include_str!("page.css"),
            contents.collect::<String>(),
            self.body,
            title = Escaped(&self.title),
        )
    }

    fn push(&mut self, html: &str) -> &mut Self {
        self.body.push_str(html);
        self.body.push('\n');
        self
    }
}

impl Cell {
    fn html(&self, columns: usize) -> String {
        match self {
            Self::Text(text) => format!("<td>{}</td>", Escaped(text)),
            Self::Number(text) => format!("<td class=\"number\">{}</td>", Escaped(text)),
            Self::Explained(text, note) => {
                format!("<td>{}<small>{}</small></td>", Escaped(text), Escaped(note))
            }
            Self::Heading(text) => {
                format!("<th class=\"group\" colspan=\"{columns}\">{}</th>", Escaped(text))
            }
            Self::Badge(tone, text) => {
                let class = match tone {
                    Tone::Good => "good",
                    Tone::Mixed => "mixed",
                    Tone::Bad => "bad",
                    Tone::Neutral => "neutral",
                };
                format!("<td><span class=\"badge {class}\">{}</span></td>", Escaped(text))
            }
        }
    }
}

fn link(label: &str, target: &str) -> String {
    format!("<a href=\"{}\">{}</a>", Escaped(target), Escaped(label))
}
