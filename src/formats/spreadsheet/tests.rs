use super::*;

/// Each part as `name quantity rate`, or else the first message.
fn parts(text: &str) -> Result<Vec<String>, String> {
    let (parts, diagnostics) = read(text, 0);
    let line = |part: &Part| {
        let PartRate::Given(rate) = &part.rate else { unreachable!() };
        format!("{} {} {}", part.entry.name, part.quantity.as_ref().map_or("1", |quantity| &quantity.text), rate.text)
    };
    diagnostics.first().map_or_else(|| Ok(parts.iter().map(line).collect()), |first| Err(first.message.clone()))
}

#[test]
fn a_european_sheet_with_a_title_and_totals() {
    let text = "Input card;;;;\n\n Part ;Qty;Failure Mode;Failure rate (FIT);Notes\nR1;2;open;0,5;\"a;\nb\"\n;;short;1,250;\n;;;;\nTotal;;;3,5;\n";
    assert_eq!(parts(text).unwrap(), ["R1 2 0.5 FIT", "R1 2 1.250 FIT"]);
}

#[test]
fn totals_are_told_from_parts() {
    assert_eq!(parts("name\trate\nR1\t1\nR2\t2\n\t3\nCard total\t3\n").unwrap(), ["R1 1 1", "R2 1 2"]);
    assert_eq!(parts("name,qty,rate\nTotal pressure probe,1,7\n").unwrap(), ["Total pressure probe 1 7"]);
    assert!(parts("name,rate\nR1,1\nR2,2\nCard total,9\n").unwrap_err().contains("could be a part or a total"));
}

#[test]
fn a_doubtful_cell_is_named_by_row_and_column() {
    for (text, start) in [
        ("name;rate\n\nR1;1.250\n", "row 3, column 2 (B): in \"1.250\""),
        ("name,rate\nR1,\"1,250\"\n", "row 2, column 2 (B): in \"1,250\""),
        ("name,rate\nR1,0,5\n", "row 2, column 3 (C): this row has more cells"),
        ("name,rate,effect\nR1,1,bad\n", "row 2, column 3 (C): \"bad\" is not an effect"),
        ("name,rate (per fortnight)\nR1,1\n", "row 1, column 2 (B): the title's unit"),
        ("name,rate\nR1,\n", "row 2, column 1 (A): \"R1\" has no failure rate"),
    ] {
        let message = parts(text).unwrap_err();
        assert!(message.starts_with(start), "{message}");
    }
}

proptest::proptest! {
    #![proptest_config(proptest::test_runner::Config { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_text_gives_parts_or_a_message_within_it(rows in "([0-9.,;\"\n\n%eλ -]|Total|safe){0,40}") {
        let text = format!("name,rate,effect\n{rows}");
        let (parts, diagnostics) = read(&text, 0);
        assert!(!parts.is_empty() || !diagnostics.is_empty());
        assert!(diagnostics.iter().filter_map(|found| found.span).all(|span| text.get(span.start as usize..span.end as usize).is_some()));
    }
}
