//! Tables as spreadsheets save them.

use std::path::Path;

use scadkit_customizer::{Choices, Naming};
use scadkit_model::Source;

use crate::{messages, plan_box, values_in};

fn choices(table: impl AsRef<[u8]>) -> Choices {
    Choices { table: Some(Source::decode("t.csv", table.as_ref())), ..Choices::default() }
}

fn rows(table: impl AsRef<[u8]>) -> Vec<String> {
    values_in(&plan_box("", &choices(table)).unwrap().0)
}

#[test]
fn every_way_of_saving_gives_the_same_rows() {
    let expected = [r#"name="Zoë" wall=1.5 vents=true"#, r#"name="007" wall=2 vents=false"#];
    let tabs = "\u{feff}name\twall\tvents\r\nZoë\t1,5\tTRUE\r\n007\t2\tFALSE\r\n";
    let utf16: Vec<u8> = tabs.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for table in [
        "name,wall,vents\nZoë,1.5,true\n007,2,false".as_bytes(),
        "\u{feff}sep=;\nname;wall;vents\nZoë;1,5;WAHR\n007;2;FALSCH\n;;\n".as_bytes(),
        "Orders, May\n\n Name , Wall (mm) ,VENTS,\nZoë ,\"1,5\",yes,\n\n007,2 mm,0,\n".as_bytes(),
        b"name;wall;vents\rZo\xEB;1.5;x\r007;2;no\r\x1a",
        &utf16,
    ] {
        assert_eq!(rows(table), expected, "{}", String::from_utf8_lossy(table));
    }
}

#[test]
fn a_single_column_is_not_split() {
    assert_eq!(rows("wall\n1,5\n2"), ["wall=1.5", "wall=2"]);
    assert_eq!(rows("name\nDoe, J\n\"a;b\""), [r#"name="Doe, J""#, r#"name="a;b""#]);
}

#[test]
fn a_cell_is_data_and_never_code() {
    assert_eq!(rows("name,inner\n\"\"\"];x=[\",wall*2"), [r#"name="\"];x=[" inner="wall*2""#]);
}

#[test]
fn an_empty_cell_keeps_the_default_but_empties_free_text() {
    assert_eq!(rows("wall,lid,name,tab\n,,,Full"), [r#"name="" tab=0"#]);
}

#[test]
fn vectors_need_no_brackets() {
    let table = "size\twall\n[1, 2.5, 3]\t\n1, 2.5, 3\t\n1 x 2,5 x 3\t\n1; 2,5; 3\t";
    assert_eq!(rows(table), ["size=[1, 2.5, 3]"; 4]);
}

#[test]
fn other_columns_can_name_the_files() {
    let template = "{order no}-{row}";
    let table = choices("Order no,id,#note,wall\nA/7,1,urgent,2");
    let (plan, warnings) =
        plan_box("", &Choices { name_template: Some(template.into()), ..table }).unwrap();
    assert_eq!(warnings.len(), 1);
    assert!(warnings[0].contains("the column `id` is not a parameter"), "{warnings:?}");
    let path = Naming::new(Some(template)).unwrap().path("box", &plan, &plan.variants[0], "stl");
    assert_eq!(path.unwrap(), Path::new("A_7-1.stl"));
}

#[test]
fn what_would_make_a_wrong_part_is_refused_at_its_line() {
    for (table, expected) in [
        (
            "wall,widht\n1,2",
            "t.csv:1:1: the model has no parameter `widht` | did you mean `width`?",
        ),
        ("wall,Wall\n1,2", "t.csv:1:1: two columns set `wall`"),
        ("name,wall\r\na,1\r\n\r\nb,1,5", "t.csv:4:1: the header has 2 cells, and this row has 3"),
        ("name,wall\na,1\nTotal,=SUM(B2)", "t.csv:3:1: `wall` must be a number"),
        ("name;wall\na;1.250", "t.csv:2:1: `1.250` may mean 1.25 or 1250"),
        ("wall,name\n1,\"a\n2,b\n", "t.csv:2:1: a quote in this row is never closed"),
        ("name,wall\n", "t.csv:1:1: the table has no rows below its header"),
        ("a,b\n1,2", "no column of t.csv is named after a parameter"),
        ("PK\x03\x04", "t.csv is a workbook"),
    ] {
        let errors = messages(plan_box("", &choices(table)).unwrap_err().errors());
        assert!(errors[0].starts_with(expected), "{errors:?}");
    }
}

#[test]
fn a_row_of_totals_is_no_part_but_a_part_may_be_called_total() {
    assert_eq!(rows("name,wall\na,1\nb,2.5\nTotal:,3.5").len(), 2);
    assert_eq!(rows("name,wall\na,1\nb,2.5\nTotal,3").len(), 3);
    assert_eq!(rows("name,wall\na,1\nb,2.5\nc,3.5").len(), 3);
}

#[test]
fn text_in_another_code_page_gets_a_warning() {
    let warnings = |table: &[u8]| plan_box("", &choices(table)).unwrap().1;
    assert!(warnings(b"name\n\xCE\xEB\xFF")[0].contains("as UTF-8"));
    assert!(warnings("name\nОля\nÞórður\nMäärä".as_bytes()).is_empty());
}

#[test]
fn a_row_of_units_is_no_part() {
    for units in
        [",mm,mm,", "-,(mm),[MM],yes/no", "text,in mm,,", ",°,Millimetres,-", ",-,-,", ",[rpm],,"]
    {
        let table = choices(format!("name,wall,size,vents\n{units}\na,2,1x2x3,no"));
        let (plan, warnings) = plan_box("", &table).unwrap();
        assert_eq!(values_in(&plan), [r#"name="a" wall=2 size=[1, 2, 3] vents=false"#], "{units}");
        assert!(warnings.is_empty(), "{warnings:?}");
    }
    let (plan, warnings) = plan_box("", &choices("name,wall\nAnna,mm\nb,2")).unwrap();
    assert!(plan.variants.len() == 1 && warnings[0].contains("holds units"), "{warnings:?}");
    assert_eq!(rows("name,wall\nmm,\nb,2").len(), 2);
    assert!(plan_box("", &choices("name,wall\nAnna,-\nb,2")).is_err());
    assert!(plan_box("", &choices("width,wall\n20,mm\n30,2")).is_err());
}

#[test]
fn another_unit_is_refused_unless_the_model_names_it() {
    let plan = |model: &str| {
        let (model, table) = (Source::new("a.scad", model), choices("depth\ninch\n2"));
        scadkit_customizer::plan(
            &model,
            &table,
            &Default::default(),
            &scadkit_model::Sandbox::default().job(),
        )
    };
    let error = plan("// Depth in total\ndepth = 1;").unwrap_err().to_string();
    assert!(error.starts_with("t.csv:2:1: the column `depth` is in `in`"), "{error}");
    assert_eq!(values_in(&plan("// Depth in inches\ndepth = 1;").unwrap()), ["depth=2"]);
}
