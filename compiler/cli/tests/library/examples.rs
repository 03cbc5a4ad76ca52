use std::io::{BufRead, BufReader};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

use crate::{in_repository, output, slug};

fn example(folder: &str, arguments: &[&str]) -> Command {
    slug(in_repository("tools/examples").join(folder), arguments)
}

#[test]
fn the_report_totals_each_region() {
    let report = output(&mut example("report", &["report.slug", "sales.csv"]), 0);
    // 3 × 4.20 + 7.10, and 2 × 2.35 + 10 × 4.20.
    assert_eq!(
        report.split_whitespace().collect::<String>(),
        r#"{"regions":{"North":{"orders":2,"revenue":19.7},"South":{"orders":2,"revenue":46.7}},"total":66.4}"#
    );
}

#[test]
fn the_page_escapes_its_data() {
    let expected = "\
<!doctype html>
<title>Snail &amp; Sons</title>
<ul>
  <li>Lettuce &lt;fresh&gt; (vegan): 3.50</li>
  <li>Cheese board: 12.00</li>
</ul>
";
    assert_eq!(output(&mut example("page", &["page.slug", "menu.json"]), 0), expected);
}

#[cfg(feature = "sqlite")]
#[test]
fn the_to_do_list_lasts_between_runs() {
    let folder = crate::folder_with(&[]);
    let script = in_repository("tools/examples/todo/todo.slug");
    let todo =
        |words: &[&str], status| output(slug(&folder, &["run"]).arg(&script).args(words), status);
    todo(&["add", "buy", "milk"], 0);
    todo(&["add", "it's'); drop table todo"], 0);
    todo(&["done", "9"], 1);
    assert_eq!(todo(&["done", "2"], 0), "  1 [ ] buy milk\n  2 [x] it's'); drop table todo\n");
    assert_eq!(todo(&["remove", "2"], 0), "  1 [ ] buy milk\n");
}

struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.0.kill().and_then(|()| self.0.wait());
    }
}

#[test]
fn the_echo_server_serves_a_thousand_clients_while_one_is_silent() {
    let mut command = example("echo", &["server.slug", "--port", "0"]);
    let mut server = Server(command.stdout(Stdio::piped()).spawn().unwrap());
    let greeting = BufReader::new(server.0.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let port = greeting.strip_prefix("listening on port ").unwrap();
    let _silent = TcpStream::connect(format!("127.0.0.1:{port}")).unwrap();

    let messages: Vec<_> = (0..1000).map(|n| format!("héllo {n}")).collect();
    let replies = output(example("echo", &["client.slug", "--port", port]).args(&messages), 0);
    assert_eq!(replies.lines().collect::<Vec<_>>(), messages);
}
