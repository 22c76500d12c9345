//! Prints what `xmlsift select` does, for plain paths: rows FILE RECORD name=a/b 'list[]=c/@d' …
//! It borrows names and text from the reader, and reuses every buffer.
use quick_xml::events::{BytesStart, Event};
use std::io::{BufReader, BufWriter, Write};

type Outcome = Result<(), Box<dyn std::error::Error>>;

/// One step of the fields' paths. The record is step 0.
#[derive(Default)]
struct Step {
    children: Vec<(Vec<u8>, usize)>,
    attributes: Vec<(Vec<u8>, usize)>,
    text: Option<usize>,
}

struct Field {
    key: String,
    many: bool,
    /// Its values so far in this record, as JSON.
    json: Vec<u8>,
}

impl Field {
    fn add(&mut self, value: &str) -> Outcome {
        if !self.json.is_empty() {
            if !self.many {
                return Ok(());
            }
            self.json.push(b',');
        }
        Ok(serde_json::to_writer(&mut self.json, value)?)
    }
}

fn find(list: &[(Vec<u8>, usize)], name: &[u8]) -> Option<usize> {
    list.iter().find(|(own, _)| own == name).map(|(_, index)| *index)
}

fn plan(specs: &[String]) -> (Vec<Step>, Vec<Field>) {
    let (mut steps, mut fields) = (vec![Step::default()], Vec::new());
    for spec in specs {
        let (key, path) = spec.split_once('=').expect("name=path");
        let (elements, attribute) = path.split_once('@').unwrap_or((path, ""));
        let mut at = 0;
        for name in elements.split_terminator('/') {
            at = find(&steps[at].children, name.as_bytes()).unwrap_or_else(|| {
                let next = steps.len();
                steps[at].children.push((name.into(), next));
                steps.push(Step::default());
                next
            });
        }
        match attribute {
            "" => steps[at].text = Some(fields.len()),
            name => steps[at].attributes.push((name.into(), fields.len())),
        }
        let opening = if fields.is_empty() { '{' } else { ',' };
        let name = key.trim_end_matches("[]");
        fields.push(Field { key: format!("{opening}\"{name}\":"), many: name != key, json: Vec::new() });
    }
    (steps, fields)
}

fn take_attributes(tag: &BytesStart, step: &Step, fields: &mut [Field]) -> Outcome {
    if step.attributes.is_empty() {
        return Ok(());
    }
    for attribute in tag.attributes() {
        let attribute = attribute?;
        if let Some(field) = find(&step.attributes, attribute.key.as_ref()) {
            fields[field].add(&attribute.unescape_value()?)?;
        }
    }
    Ok(())
}

fn write_row(out: &mut impl Write, fields: &mut [Field]) -> Outcome {
    for field in fields {
        out.write_all(field.key.as_bytes())?;
        if field.many {
            out.write_all(b"[")?;
            out.write_all(&field.json)?;
            out.write_all(b"]")?;
        } else {
            out.write_all(if field.json.is_empty() { b"null" } else { &field.json })?;
        }
        field.json.clear();
    }
    Ok(out.write_all(b"}\n")?)
}

fn main() -> Outcome {
    let args: Vec<String> = std::env::args().collect();
    let (steps, mut fields) = plan(&args[3..]);
    let mut reader = quick_xml::Reader::from_reader(BufReader::with_capacity(1 << 16, std::fs::File::open(&args[1])?));
    let mut out = BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
    let (mut buffer, mut text) = (Vec::new(), String::new());
    // The step of each open element in the record, if it has one.
    let mut open: Vec<Option<usize>> = Vec::new();
    let mut in_field = false;
    loop {
        buffer.clear();
        let event = reader.read_event_into(&mut buffer)?;
        match &event {
            Event::Start(tag) | Event::Empty(tag) => {
                let step = match open.last() {
                    Some(parent) => parent.and_then(|at| find(&steps[at].children, tag.name().as_ref())),
                    None if tag.name().as_ref() == args[2].as_bytes() => Some(0),
                    None => continue,
                };
                if let Some(at) = step {
                    take_attributes(tag, &steps[at], &mut fields)?;
                    in_field |= steps[at].text.is_some();
                }
                open.push(step);
            }
            Event::Text(part) if in_field => text.push_str(&part.unescape()?),
            Event::CData(part) if in_field => text.push_str(std::str::from_utf8(part)?),
            Event::Eof => return Ok(out.flush()?),
            _ => {}
        }
        if let (Event::End(_) | Event::Empty(_), false) = (&event, open.is_empty()) {
            if let Some(field) = open.pop().flatten().and_then(|at| steps[at].text) {
                fields[field].add(&text)?;
                text.clear();
                in_field = false;
            }
            if open.is_empty() {
                write_row(&mut out, &mut fields)?;
            }
        }
    }
}
