//! Every order and every pattern of loss.

use serde_json::{Value, json};
use swarmlet::{Check, Checked, Hazard};

use super::planted::{Flaw, registry};

fn checked(flaw: Flaw, points: &str, check: Check) -> Checked {
    let text = format!("robots.layout = {{ points = {points} }}\nprotocol.name = 'maximal'");
    registry(flaw).parse(&text).unwrap().check(&check).unwrap()
}

fn coverage(checked: &Checked) -> Value {
    serde_json::from_str::<Value>(&checked.to_json()).unwrap()["exhaustive"].take()
}

#[test]
fn it_takes_one_run_for_each_schedule_and_each_pattern() {
    // Every robot speaks in every round, so each directed link can lose in each.
    for (points, depth, orders, links) in [("[[0], [1]]", 2, 4, 2), ("[[0], [1], [2]]", 1, 6, 4)] {
        let checked = checked(Flaw::None, points, Check::new().exhaustive(depth));
        checked.assert_passed();
        assert_eq!(checked.runs(), (1 + orders) << (links * depth));
        let expected = json!({"depth": depth, "orders": orders, "most_lost": links * depth, "complete": true, "runs_for_more": null});
        assert_eq!(coverage(&checked), expected);
    }
}

#[test]
fn a_limit_on_the_runs_narrows_the_claim() {
    let checked = checked(
        Flaw::None,
        "[[0], [1]]",
        Check::new().exhaustive(2).runs(54),
    );
    // Five schedules, with none or one of four losses. Two of four make 30 more.
    assert_eq!(checked.runs(), 25);
    let text = checked.to_string();
    assert!(
        text.contains("every pattern of up to 1 lost message in the first 2 rounds"),
        "{text}"
    );
    assert!(text.contains("one more takes --runs 55"), "{text}");
}

#[test]
fn it_finds_the_loss_that_matters_and_none_if_loss_is_left_out() {
    let check = Check::new().exhaustive(2);
    let failed = checked(Flaw::SaysItOnce, "[[0], [0.5]]", check.clone());
    let cause = &failed.failure().unwrap().cause;
    assert!(cause.contains("lost in round 1"), "{cause}");
    let lossless = checked(
        Flaw::SaysItOnce,
        "[[0], [0.5]]",
        check.without([Hazard::Loss]),
    );
    lossless.assert_passed();
    assert_eq!(lossless.runs(), 5);
}
