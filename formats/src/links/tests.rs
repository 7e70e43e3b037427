use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;

const K7: &str = r#"{"node_count": 4, "channels": [11, 12], "start_date": "2018-01-11 16:32:22"}
datetime,src,dst,channel,mean_rssi,pdr,tx_count
2018-01-11 16:32:22,2,0,11,-69.9,1.0,100
2018-01-11_16.32.23,2.0,0,12,,0.5,
1515688344,0,1,,,0.25,100
2018-01-11T16:32:25.0,1,0,11,,,100
2018-01-11T16:32:26.0,,0,11,-80,0.1,100
"#;

fn load(text: &str) -> Result<LinkFile> {
    parse(Path::new("site"), text, Columns::default())
}

#[test]
fn k7_rows_are_averaged_and_silent_nodes_kept() {
    let file = load(K7).unwrap();
    assert_eq!(file.names, ["0", "1", "2", "3"]);
    assert_eq!(file.links, [(0, 1, 0.25), (2, 0, 0.75)]);
    assert!(k7_preamble(K7).is_some());
    assert!(k7_preamble("from,to,pdr\na,b,1").is_none());
    assert!(k7_preamble("{\"src\": 1}\n{\"src\": 1, \"dst\": 2, \"pdr\": 1}").is_none());
}

#[test]
fn tables_give_the_same_links_however_they_are_written() {
    for text in [
        "a b 0.5\nb a 1\nb c 0",
        "a, b, 0.25\na, b, 0.75\nb, a, 1\nc, c, 1",
        "a;b;0,500\nb;a;1\nb;c;0",
        "a\tb\t50 %\nb\ta\t100%\nb\tc\t0%",
        "# measured from dawn to dusk, as delivery\na b 0,5 # weak\nb a 1\n\nb c 0",
        "# pdr src dst\n0.5 a b\n1 b a\n0 b c",
        "% pdr,src,dst\n0.5,a,b\n1,b,a\n0,b,c",
        "Site 4\nRSSI,Receiver ID,PDR (%),Sender ID\n-70,b,50,a\n,a,100,b\n,c,0,b",
        "tx rx tx_count prr [%]\na b 9 50\nb a 9 100\nb c 9 0",
        "from,to,delivery\n,,%\na,b,50\nb,a,100\nb,c,0",
        ",from,to,pdr\n0,a,b,0.5\n1,b,a,1.0\n2,b,c,0.0",
        "0,1,2\na,b,0.5\nb,a,1.0\nb,c,0.0",
        "\"to\" \"from\" \"pdr\"\n\"1\" \"a\" \"a\" 1\n\"2\" \"b\" \"a\" 0.5\n\"3\" \"a\" \"b\" 1\n\"4\" \"c\" \"b\" 0",
        "# dst src quality\na a 1\nb a 0.5\na b 1\nc b 0",
        "|from|to|delivery|\n|--|--|--|\n|a|b|0.5|\n|b|a|1|\n|b|c|0|",
    ] {
        let file = load(text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(file.names, ["a", "b", "c"], "{text:?}");
        assert_eq!(file.links, [(0, 1, 0.5), (1, 0, 1.0)], "{text:?}");
    }
}

#[test]
fn spellings_of_one_id_are_one_node() {
    let file = load("7.0,Zoe\u{308},0.5\nZoë,7,1\n7,8.0,1").unwrap();
    assert_eq!(file.names, ["7", "Zoë", "8.0"]);
    assert_eq!(file.links, [(0, 1, 0.5), (0, 2, 1.0), (1, 0, 1.0)]);
}

#[test]
fn the_scenario_chooses_columns() {
    let columns = Columns {
        from: Some(crate::Column::Name("talker".into())),
        to: Some(crate::Column::Number(1)),
        ..Columns::default()
    };
    let text = "hearer,rssi,talker,pdr\nb,-70,a,0.5";
    let file = parse(Path::new("site"), text, columns).unwrap();
    assert_eq!(
        (&*file.names[0], &file.links[..]),
        ("a", &[(0, 1, 0.5)][..])
    );
    assert_eq!(file.legend.ignored, [crate::Column::Name("rssi".into())]);
}

#[test]
fn a_bad_row_is_refused_with_its_line() {
    for (text, expected) in [
        ("a b 1\nb a 95", "site, line 2: delivery `95` is over 1"),
        ("a b 101%", "line 1: delivery `101%` is over 100%"),
        ("a b 1\nb a -0.1", "line 2: delivery `-0.1` is negative"),
        ("a b 1\nb a nan", "line 2: delivery `nan` is not a number"),
        ("a,b,1\nb,a,", "line 2: delivery is empty"),
        ("a,b,1\n,a,1", "line 2: the sender or the receiver is empty"),
        ("a b 1\nb a", "line 2: the row is too short"),
        ("from,to,pdr\na,b,0,5", "line 2: the row is too long"),
        ("from,to,loss\na,b,0.1", "line 1: no `delivery` is among"),
        ("# src dst loss\na b 0.1", "line 1: no `delivery` is among"),
        ("a b 1 -70", "line 1: the table has no header"),
        ("from,to,pdr", "lists no links"),
    ] {
        let error = load(text).expect_err(text).to_string();
        assert!(error.contains(expected), "{text:?}: {error}");
    }
}

#[test]
fn damaged_files_are_read_or_refused_without_a_panic() {
    let mut rng = Pcg64Mcg::seed_from_u64(1);
    let marks: Vec<char> = ",;%\"\n #{}é9.-e".chars().collect();
    for sample in [K7, "from to pdr (%)\na b 50\nb a 1\n"].repeat(300) {
        let mut text: Vec<char> = sample.chars().collect();
        for _ in 0..3 {
            let at = rng.random_range(0..text.len());
            text[at] = marks[rng.random_range(0..marks.len())];
        }
        if let Ok(LinkFile { names, links, .. }) = load(&String::from_iter(text)) {
            for (from, to, share) in links {
                assert!((from.max(to) as usize) < names.len() && share > 0.0 && share <= 1.0);
            }
        }
    }
}

#[test]
#[ignore = "needs the public data files"]
fn grenoble_has_its_published_links() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"));
    let path = folder.join("../../shared/data/links/grenoble.k7.gz");
    assert!(is_k7(&path));
    let LinkFile { names, links, .. } = read(&path).unwrap();
    let has = |from, to| links.iter().any(|link| (link.0, link.1) == (from, to));
    let weak = links.iter().filter(|link| link.2 < 0.9).count();
    let one_way = links.iter().filter(|link| !has(link.1, link.0)).count();
    assert_eq!((names.len(), links.len(), weak, one_way), (50, 477, 235, 9));
}
