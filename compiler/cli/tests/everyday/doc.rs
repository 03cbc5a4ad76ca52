//! `slug doc`, and the library reference that it makes.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::{folder_with, in_repository, output, slug};

const CART: &str = "\
/** A shopping cart. It is a list. */

/**
 * The sum.
 *
 * In pence.
 */
@export
fn total(@list items, @str mark = \"`\", ...rest) { 0 }

/** Of one item. */
fn total(@map item) { 0 }

/** Private. */
val hidden = 1

@export val Item = struct { @str name, count = 1 }
@export val {decode} = import(\"slug.json\")
";

fn pages(folder: &Path) -> BTreeMap<String, String> {
    let page = |entry: std::io::Result<std::fs::DirEntry>| {
        let path = entry.unwrap().path();
        (path.file_name().unwrap().display().to_string(), std::fs::read_to_string(path).unwrap())
    };
    folder.read_dir().unwrap().map(page).collect()
}

#[test]
fn a_page_has_each_export_with_its_signature_and_doc() {
    let folder = folder_with(&[("shop/cart.slug", CART)]);
    let expected = [
        "# `shop.cart`",
        "A shopping cart. It is a list.",
        "## `` fn total(@list items, @str mark = \"`\", ...rest) ``",
        "The sum.\n\nIn pence.",
        "## `fn total(@map item)`",
        "Of one item.",
        "## `val Item = struct {@str name, count = 1}`",
        "## From other modules",
        "`decode`\n",
    ];
    for arguments in [&["doc"][..], &["doc", "shop/cart.slug"], &["doc", "shop.cart"]] {
        assert_eq!(output(&mut slug(&folder, arguments), 0), expected.join("\n\n"));
    }
}

#[test]
fn a_missing_or_broken_module_fails() {
    let folder = folder_with(&[("broken.slug", "val = 1")]);
    for (target, status) in [("broken.slug", 1), ("absent", 2), ("absent.slug", 2)] {
        assert_eq!(output(&mut slug(&folder, &["doc", target]), status), "");
    }
}

#[test]
fn only_its_own_pages_are_replaced() {
    let folder = folder_with(&[("shop/cart.slug", CART), ("notes/README.md", "Mine.")]);
    for _ in 0..2 {
        output(&mut slug(&folder, &["doc", "--output", "docs"]), 0);
    }
    let index = &pages(&folder.path().join("docs"))["README.md"];
    assert!(index.contains("| [`shop.cart`](shop.cart.md) | A shopping cart. |"), "{index}");

    output(&mut slug(&folder, &["doc", "--output", "notes"]), 1);
    assert_eq!(pages(&folder.path().join("notes")), [("README.md".into(), "Mine.".into())].into());
}

#[test]
fn the_library_reference_is_current_and_whole() {
    let folder = folder_with(&[]);
    output(&mut slug(&folder, &["doc", "--library", "--output", "."]), 0);
    let (made, kept) = (pages(folder.path()), pages(&in_repository("spec/library")));
    let names = made.keys().chain(kept.keys());
    let stale: BTreeSet<_> = names.filter(|name| made.get(*name) != kept.get(*name)).collect();
    assert!(stale.is_empty(), "{stale:?}: run `slug doc --library --output spec/library`");

    for (name, page) in &made {
        let paragraphs: Vec<_> = page.split("\n\n").collect();
        let bare = paragraphs.windows(2).find(|pair| {
            pair[0].starts_with('#') && (pair[1].starts_with('#') || pair[1].starts_with("<!--"))
        });
        assert_eq!(bare, None, "{name} lacks a doc comment");
    }
}
