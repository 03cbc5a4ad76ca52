//! Long runs stay flat. Each program reads its own peak memory, early on and at its end.

use crate::output_of;

/// `round(i)` must leave nothing behind: many more rounds may raise the peak only a little.
fn assert_flat(declarations: &str) {
    let growth = output_of(&format!(
        r#"
        val {{*}} = import("slug.std", "slug.channel", "slug.io.fs", "slug.regex")
        val peak = fn() {{ toNumber(findAllGroups(readFile("/proc/self/status"), "VmHWM:\s*(\d+)")[0][1]) }}
        {declarations}
        val repeat = fn(i) {{ if (i > 0) {{ round(i); recur(i - 1) }} }}
        peak() // The first reading brings in code, which counts as memory.
        repeat(10_000)
        val early = peak()
        repeat(60_000)
        print(peak() - early)
        "#
    ));
    assert!(growth.parse::<u32>().unwrap() < 2500, "grew by {growth} kB");
}

#[test]
fn closures_that_refer_to_themselves_or_each_other_are_freed() {
    assert_flat(
        "fn round(i) {
            val alone = fn(n) { n == 0 ? i : alone(n - 1) }
            val even = fn(n) { n == 0 ? alone : odd(n - 1) }
            val odd = fn(n) { even(n - 1) }
            var table = {}
            table = {again: fn() { table }}
            even(2)(1)
        }",
    );
}

#[test]
fn finished_tasks_and_abandoned_waits_are_released() {
    assert_flat(
        "val silent = chan()
        fn round(i) {
            val task = spawn { i }
            select { recv silent; after 1e6; await task }
        }",
    );
}

#[test]
fn errors_that_were_handled_are_released() {
    assert_flat(
        "fn round(i) { try { await(spawn { throw [i] }) } catch err { _ => stacktrace(err) } }",
    );
}
