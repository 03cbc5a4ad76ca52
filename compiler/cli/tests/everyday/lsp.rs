//! The language server, over standard input and output.

use serde_json::{Value, json};

use crate::editor::{Editor, each, range};
use crate::in_repository;

const SQUARE: (&str, &str) = (
    "shapes/square.slug",
    "/** Squares. */\n\n/** Its area. */\n@export\nfn area(@num side = 1) { times(side, side) }\n\
     val times = fn(a, b) { a * b }\n",
);

#[test]
fn diagnostics_follow_the_text_and_come_with_fixes() {
    let mut editor = Editor::start(&[]);
    editor.open("a%20b.slug", "val total = 1\r\nprintln(\"é🐌\", totl, total)\r\n");
    let found = editor.await_diagnostics("a%20b.slug", &["unknown-name"]);
    // The snail is two UTF-16 units.
    assert_eq!((&found[0]["range"], &found[0]["severity"]), (&range(1, 15, 19), &json!(1)));

    let on_line = |line| json!({"range": range(line, 0, 0), "context": {"diagnostics": []}});
    assert_eq!(editor.ask("codeAction", "a%20b.slug", on_line(0)), json!([]));
    let fixes = editor.ask("codeAction", "a%20b.slug", on_line(1));
    assert_eq!(each(&fixes, "title"), ["Change `totl` to `total`"]);
    let edits = &fixes[0]["edit"]["changes"][editor.uri("a%20b.slug")];
    assert_eq!(*edits, json!([{"range": range(1, 15, 19), "newText": "total"}]));

    editor.change("a%20b.slug", "println(1");
    editor.await_diagnostics("a%20b.slug", &["unclosed-bracket"]);
    editor.notify(
        "textDocument/didClose",
        json!({"textDocument": {"uri": editor.uri("a%20b.slug")}}),
    );
    editor.await_diagnostics("a%20b.slug", &[]);
}

#[test]
fn an_unsaved_module_counts_for_its_importers() {
    let mut editor = Editor::start(&[SQUARE]);
    editor.open("app/main.slug", "import shapes.square.{area}\nprintln(area(2))\n");
    editor.await_diagnostics("app/main.slug", &[]);
    editor.open(SQUARE.0, "fn area(width, height) { width * height }");
    editor.await_diagnostics("app/main.slug", &["argument-count"]);
}

#[test]
fn a_module_in_a_subfolder_may_import_from_the_top_of_its_project() {
    let mut editor = Editor::start(&[("app/shop/prices.slug", "val vat = 0.2")]);
    editor.open("app/shop/cart.slug", "import shop.prices.{vat}\nvat()\n");
    editor.await_diagnostics("app/shop/cart.slug", &["not-callable"]);
}

#[test]
fn formatting_follows_editorconfig_and_leaves_broken_code() {
    let mut editor = Editor::start(&[(".editorconfig", "[*]\nindent_size = 2\n")]);
    let mut edits = |text| {
        editor.open("a.slug", text);
        editor.ask("formatting", "a.slug", json!({"options": {"tabSize": 8, "insertSpaces": true}}))
    };
    let formatted = "fn f(x) {\n  println(x)\n  x\n}\n";
    let whole = json!({"start": {"line": 0, "character": 0}, "end": {"line": 2, "character": 2}});
    assert_eq!(
        edits("fn f(x){\nprintln( x )\nx}"),
        json!([{"range": whole, "newText": formatted}])
    );
    assert_eq!(edits(formatted), json!([]));
    assert_eq!(edits("fn f( {"), Value::Null);
}

#[test]
fn hover_shows_the_signature_and_the_doc() {
    let mut editor = Editor::start(&[SQUARE]);
    let area = "```slug\nfn area(@num side = 1)\n```\n\nIts area.";
    for (text, shown) in [
        ("import shapes.square.*\n2 /> ar‸ea", area),
        ("import shapes.square\nsquare.‸area(", area),
        ("import shapes.squ‸are.*", "```slug\nimport shapes.square\n```\n\nSquares."),
        (
            "/** Few. */ val most = 3\nval = 1\n[\"🐌🐌\", m‸ost",
            "```slug\nval most = 3\n```\n\nFew.",
        ),
        ("fn f([a, b], ...c) { }\nf‸()", "```slug\nfn f([a, b], ...c)\n```"),
    ] {
        assert_eq!(editor.ask_at("hover", text)["contents"]["value"], shown, "{text}");
    }
    assert_eq!(editor.ask_at("hover", "val a = 1 // ‸a"), Value::Null);
}

#[test]
fn definitions_are_found_across_modules() {
    let relay = ("relay.slug", "@export val {*} = import(\"shapes.square\")");
    let mut editor = Editor::start(&[SQUARE, relay]);
    for (text, file, place) in [
        ("val x = 1\nfn f(x) { \"🐌\" + ‸x }", "main.slug", range(1, 5, 6)),
        ("val s = \"🐌\"; val x = 1\n‸x", "main.slug", range(0, 18, 19)),
        ("import shapes.square.{area as size}\n‸size(2)", SQUARE.0, range(4, 3, 7)),
        ("import relay.*\n‸area(2)", SQUARE.0, range(4, 3, 7)),
        ("import(\"sha‸pes.square\")", SQUARE.0, range(0, 0, 0)),
    ] {
        let expected = json!([{"uri": editor.uri(file), "range": place}]);
        assert_eq!(editor.ask_at("definition", text), expected, "{text}");
    }
    let found = &editor.ask_at("definition", "import slug.json.*\n‸decode")[0];
    let copy = found["uri"].as_str().unwrap().strip_prefix(&editor.uri("")).unwrap();
    let copy = std::fs::read_to_string(editor.folder.path().join(copy)).unwrap();
    let line = copy.lines().nth(found["range"]["start"]["line"].as_u64().unwrap() as usize);
    assert!(line.unwrap().contains(" decode"), "{line:?}");
}

#[test]
fn the_outline_lists_top_level_declarations() {
    let mut editor = Editor::start(&[]);
    let text =
        "import slug.std.*\nval P = struct { x }\nvar n = 0\nfn f() { val inner = 1 }\nval [a] =";
    editor.open("a.slug", text);
    let symbols = editor.ask("documentSymbol", "a.slug", json!({}));
    assert_eq!(each(&symbols, "detail"), ["val P = struct {x}", "var n", "fn f()", "val a"]);
    assert_eq!((&symbols[2]["range"], &symbols[2]["kind"]), (&range(3, 0, 24), &json!(12)));
}

#[test]
fn completion_offers_what_can_be_seen() {
    let mut editor = Editor::start(&[SQUARE]);
    for (text, offered, withheld) in [
        (
            "fn f(given) { val local = 1\n ‸ }\nfn g(other) { }",
            "given local g println match",
            "other",
        ),
        ("fn f() { val local = 1 }\nval top = [1, lo‸", "f", "local"),
        ("import shapes.square.*\nprintln(ar‸", "area", "times"),
        ("import shapes.square\nsquare.‸", "area", "times println"),
        ("val s = import(\"shapes.square\")\nfn f() { s.a‸", "area", "println"),
        ("import shapes.square.{‸", "area", "times println"),
        ("val {‸} = import(\"shapes.square\")", "area", "times println"),
        ("import slug.‸", "slug.json slug.io.fs", "println"),
        ("import sl‸", "slug.json shapes.square", "println shapes"),
        ("import shapes.‸", "shapes.square", "square"),
        ("\"text pr‸\"", "", "println"),
        ("// pr‸", "", "println"),
    ] {
        let items = editor.ask_at("completion", text);
        let labels = each(&items, "label");
        assert!(offered.split_whitespace().all(|it| labels.contains(&it)), "{text}: {labels:?}");
        assert!(!withheld.split_whitespace().any(|it| labels.contains(&it)), "{text}: {labels:?}");
    }
    let items = editor.ask_at("completion", "import shapes.square\n\"🐌\" + square.ar‸");
    assert_eq!(items[0]["textEdit"], json!({"range": range(1, 14, 16), "newText": "area"}));
}

#[test]
fn each_built_in_is_documented() {
    let mut items = Editor::start(&[]).ask_at("completion", "‸");
    items.as_array_mut().unwrap().retain(|item| item["documentation"].is_object());
    let built_in = "argm argv assert cfg import len print println stacktrace";
    assert_eq!(each(&items, "label").join(" "), built_in);
}

#[test]
fn every_request_is_answered_while_a_file_is_typed() {
    let text = in_repository("compiler/syntax/tests/syntax/every-form.slug");
    let text = std::fs::read_to_string(text).unwrap();
    let (mut editor, mut random) = (Editor::start(&[]), fastrand::Rng::with_seed(1));
    for _ in 0..60 {
        let cut = text.floor_char_boundary(random.usize(..text.len()));
        let resumed = text.floor_char_boundary(cut + random.usize(..text.len()) / 8);
        for after in ["", &text[resumed..]] {
            let marked = format!("{}‸{after}", &text[..cut]);
            assert!(editor.ask_at("completion", &marked).is_array(), "{marked}");
            editor.ask_at("hover", &marked);
            assert!(editor.ask("documentSymbol", "main.slug", json!({})).is_array(), "{marked}");
        }
    }
}

#[test]
fn a_bad_request_gets_an_error_and_the_server_goes_on() {
    let mut editor = Editor::start(&[]);
    assert_eq!(editor.request("slug/unheardOf", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    editor.notify("textDocument/didOpen", json!({}));
    assert_eq!(editor.ask("documentSymbol", "unopened.slug", json!({})), Value::Null);
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.exit(), Some(0));
    assert_eq!(Editor::start(&[]).exit(), Some(1));
}
