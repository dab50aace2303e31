//! The manual's examples and links must work.

use crate::support::*;
use shockdrop::Case;
use std::path::PathBuf;

fn pages() -> Vec<(PathBuf, String)> {
    let docs = std::fs::read_dir(repository("docs")).unwrap().map(|entry| entry.unwrap().path());
    let pages = docs
        .filter(|path| path.extension().is_some_and(|ending| ending == "md"))
        .chain([repository("README.md")]);
    pages.map(|path| (path.clone(), std::fs::read_to_string(path).unwrap())).collect()
}

/// A block without a grid is a part, and is tried within the last whole case on its page.
#[test]
fn every_toml_example_is_a_valid_case() {
    let mut examples = 0;
    for (path, text) in pages() {
        let mut whole = toml::Table::new();
        for block in text.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap()) {
            let part: toml::Table = block.parse().unwrap();
            if part.contains_key("grid") {
                whole = part.clone();
            }
            let mut case = whole.clone();
            for (key, value) in part.into_iter().filter(|_| !block.contains("[grid]")) {
                match (case.get_mut(&key), value) {
                    (Some(toml::Value::Array(regions)), toml::Value::Array(more)) => {
                        regions.extend(more)
                    }
                    (_, value) => drop(case.insert(key, value)),
                }
            }
            let case = Case::from_toml(&case.to_string())
                .unwrap_or_else(|error| panic!("{}: {error}", path.display()));
            assert_eq!(CPU.start(&case).warnings(), [""; 0], "{}", path.display());
            examples += 1;
        }
    }
    assert!(examples >= 5);
}

#[test]
fn every_key_and_flag_is_documented() {
    let dir = WorkDir::new();
    let page = |name: &str| std::fs::read_to_string(repository(name)).unwrap();
    let mut schemas =
        vec![serde_json::from_str::<serde_json::Value>(&dir.expect(0, "schema")).unwrap()];
    let manual = page("docs/case-file.md");
    let code = manual.split('`').skip(1).step_by(2);
    let words: Vec<_> =
        code.flat_map(|code| code.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
    while let Some(schema) = schemas.pop() {
        for key in schema["properties"].as_object().into_iter().flat_map(|keys| keys.keys()) {
            assert!(words.contains(&key.as_str()), "`{key}` is not in the manual");
        }
        schemas.extend(
            schema
                .as_object()
                .into_iter()
                .flat_map(|object| object.values())
                .chain(schema.as_array().into_iter().flatten())
                .cloned(),
        );
    }
    for command in ["run", "check", "render", "verify", "bench"] {
        let help = dir.expect(0, &format!("{command} --help"));
        let flags: Vec<_> = help.split_whitespace().filter(|word| word.starts_with("--")).collect();
        assert_mentions(&page("docs/command-line.md"), &flags);
    }
}

/// As GitHub makes it.
fn anchor(heading: &str) -> String {
    let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
    words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
}

#[test]
fn every_link_within_the_project_leads_somewhere() {
    for (path, text) in pages() {
        let targets = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for target in targets.filter(|target| !target.contains("://")) {
            let (file, place) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_place = |text: String| {
                text.lines().any(|line| line.starts_with('#') && anchor(line) == place)
            };
            assert!(
                file.exists()
                    && (place.is_empty() || std::fs::read_to_string(file).is_ok_and(has_place)),
                "{}: {target}",
                path.display()
            );
        }
    }
}

#[test]
fn the_gallery_has_every_shipped_case() {
    let gallery = std::fs::read_to_string(repository("docs/gallery.md")).unwrap();
    for name in crate::shipped::names() {
        assert_mentions(&gallery, &[&format!("`shockdrop run {name}`"), &format!("/{name}.png)")]);
    }
}
