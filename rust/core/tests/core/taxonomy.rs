use std::collections::BTreeMap;

use fastrand::Rng;
use lapidary_core::Engine;
use lapidary_core::tree::{Node, ROOT, Taxonomy, for_each_label};
use proptest::prelude::*;

use crate::support::*;

fn labels(path: &str, separator: &str) -> Vec<String> {
    let mut labels = Vec::new();
    for_each_label(path.as_bytes(), separator.as_bytes(), |label| {
        labels.push(String::from_utf8(label.to_vec()).unwrap());
        Ok(())
    })
    .unwrap();
    labels
}

#[test]
fn paths_split_into_labels() {
    let examples: [(_, _, &[&str]); 11] = [
        ("", "/", &[]),
        (" / ", "/", &[]),
        ("/A// B c /", "/", &["A", "B c"]),
        (r"CD\/DVD", "/", &["CD/DVD"]),
        (r"A\\/B", "/", &[r"A\", "B"]),
        (r"A\B\", "/", &[r"A\B\"]),
        (r"a:b\::c:::d", "::", &["a:b::c", ":d"]),
        ("a>b > c", " > ", &["a>b", "c"]),
        ("é→←", "→", &["é", "←"]),
        (r"a\\b\ c/d\", r"\", &["a", "b", "c/d"]),
        (r"a\\b \ c", r" \ ", &[r"a\\b", "c"]),
    ];
    for (path, separator, expected) in examples {
        assert_eq!(labels(path, separator), expected, "{path}");
    }
    assert_invalid(for_each_label(b"a", b"", |_| Ok(())), "separator");
}

#[test]
fn escaped_labels_come_back_whatever_pads_them() {
    let label =
        prop::collection::vec(prop::sample::select(vec!["a", "/", ":", r"\", "→", "b c"]), 1..5);
    let inputs = (prop::collection::vec(label, 0..6), prop::sample::select(vec!["/", "::", "→"]));
    for_all(512, inputs, |(parts, separator), rng| {
        let expected: Vec<_> = parts.iter().map(|parts| parts.concat()).collect();
        let mut path = separator.repeat(rng.usize(..2));
        for label in &expected {
            let escaped = label.replace('\\', r"\\").replace(separator, &format!(r"\{separator}"));
            path += &format!(
                "{}{escaped} {}",
                " ".repeat(rng.usize(..3)),
                separator.repeat(rng.usize(1..3))
            );
        }
        assert_eq!(labels(&path, separator), expected, "{path}");
    });
}

#[test]
fn nodes_keep_their_ordinals_and_their_order_as_paths_are_added() {
    for_all(64, 1..40u32, |width, rng: &mut Rng| {
        let engine = Engine::new(plain_settings()).unwrap();
        let mut taxonomy = Taxonomy::new(engine.budget()).unwrap();
        let mut known = BTreeMap::<Vec<String>, Node>::from([(vec![], ROOT)]);
        for _ in 0..5 {
            for _ in 0..rng.u32(..25) {
                let path: Vec<_> =
                    (0..rng.u32(..5)).map(|_| rng.u32(..width).to_string()).collect();
                let added = taxonomy.add(path.join("/").as_bytes(), b"/", usize::MAX).unwrap();
                for prefix in (0..=path.len()).map(|depth| &path[..depth]) {
                    let node = taxonomy.find(prefix.join("/").as_bytes(), b"/").unwrap().unwrap();
                    assert_eq!(*known.entry(prefix.to_vec()).or_insert(node), node);
                }
                assert_eq!(known[&path], added);
            }
            taxonomy.link().unwrap();
            assert_eq!(taxonomy.parents().len(), known.len());
            let mut children = vec![vec![]; known.len()];
            for (path, &node) in &known {
                let Some((label, above)) = path.split_last() else { continue };
                assert_eq!(taxonomy.label(node), label.as_bytes());
                assert_eq!(taxonomy.parents()[node as usize], known[above]);
                assert!(known[above] < node);
                children[known[above] as usize].push(node);
            }
            for (expected, node) in children.into_iter().zip(0..) {
                assert_eq!(taxonomy.children(node).collect::<Vec<_>>(), expected);
            }
            assert_eq!(taxonomy.find(b"0/absent", b"/").unwrap(), None);
        }
    });
}
