//! The synchronizer and the local search serve protocols from outside the crate, with no runtime.

use swarmlet_agents::{
    Activation, Id, Inbox, Key, Kind, Letter, Lockstep, Move, Profile, Protocol, Rules, Search,
    Senses, Surroundings, Synchronized, Timing, View, in_range, tie_break,
};

/// Counts the hops to robot 0.
struct Hops;

impl Lockstep for Hops {
    type State = Option<u32>;
    type Payload = Option<u32>;
    type Output = Option<u32>;

    fn range(&self, _me: &Profile) -> f64 {
        1.0
    }

    fn start(&self, senses: &Senses<'_>) -> Option<u32> {
        (senses.me().id == Id::new(0)).then_some(0)
    }

    fn payload(&self, hops: &Option<u32>) -> Option<u32> {
        *hops
    }

    fn finished(&self, hops: &Option<u32>) -> bool {
        hops.is_some()
    }

    fn advance<'a>(
        &self,
        hops: &mut Option<u32>,
        _senses: &Senses<'_>,
        mut heard: impl Iterator<Item = (Id, &'a Option<u32>)> + Clone,
    ) {
        *hops = heard.find_map(|(_, theirs)| Some((*theirs)? + 1));
    }

    fn output(&self, hops: &Option<u32>) -> Option<u32> {
        *hops
    }
}

/// One robot leads. Repairs elect any, and only moves find the cheapest.
struct CheapestLeads;

impl Rules for CheapestLeads {
    type Choice = bool;
    type Memory = ();
    type Output = bool;

    fn range(&self, _me: &Profile) -> f64 {
        10.0
    }

    fn repair(&self, _: &mut (), leads: &mut bool, view: &View<'_, bool>) -> bool {
        let mine = tie_break(view.senses.me().id);
        let mut rivals = view
            .holders()
            .filter(|it| !*leads || tie_break(it.id) < mine);
        *leads = (*leads || view.attuned) && rivals.next().is_none();
        false
    }

    fn improve(&self, _: &(), &leads: &bool, view: &View<'_, bool>) -> Option<Move<bool>> {
        let (me, next_door) = (view.senses.me(), view.senses.within(1.0));
        let heir = next_door.iter().find(|it| it.profile.cost < me.cost)?;
        let changes = [(me.id, false), (heir.profile.id, true)];
        leads.then(|| Move::new(me.cost - heir.profile.cost, changes))
    }

    fn output(&self, _: &(), &leads: &bool) -> bool {
        leads
    }
}

/// Robots that stand one unit apart, in the order of their ids.
struct Row(Vec<Profile>);

impl Surroundings for Row {
    fn profile(&self, id: Id) -> Option<&Profile> {
        self.0.get(id.number() as usize)
    }

    fn distance_within(&self, a: Id, b: Id, range: f64) -> Option<f64> {
        Some(a.number().abs_diff(b.number()).into()).filter(|&gap| in_range(gap, range))
    }

    fn visit_within<'a>(&'a self, me: Id, radius: f64, visit: &mut dyn FnMut(&'a Profile, f64)) {
        for other in self.0.iter().filter(|other| other.id != me) {
            if let Some(gap) = self.distance_within(me, other.id, radius) {
                visit(other, gap);
            }
        }
    }
}

impl Row {
    fn new(costs: &[f64]) -> Self {
        let robot = |(&cost, number)| {
            let mut robot = Profile::new(Id::new(number), Kind::Robot);
            robot.cost = cost;
            robot
        };
        Self(costs.iter().zip(0..).map(robot).collect())
    }

    /// The outputs once all robots rest, after rounds that lose this share of the letters.
    fn settle<P: Protocol>(&self, protocol: &P, loss: f64) -> Vec<P::Output> {
        let key = Key::new(1, "test");
        let senses = |me| Senses::new(me, protocol.range(me), self);
        let start = |me| protocol.start(&senses(me));
        let mut states: Vec<_> = self.0.iter().map(start).collect();
        let mut sent: Vec<Letter<P::Message>> = Vec::new();
        let mut busy = true;
        for round in 0..500 {
            let on_air = std::mem::take(&mut sent);
            busy = false;
            for (me, state) in self.0.iter().zip(&mut states) {
                let reach = protocol.listening_range(me, state);
                let luck = key.with(round).with(me.id.number().into());
                let mut heard: Vec<u32> = (0..on_air.len() as u32).collect();
                heard.retain(|&pick| {
                    let letter = &on_air[pick as usize];
                    letter.from != me.id
                        && self.distance_within(me.id, letter.from, reach).is_some()
                        && luck.with(letter.from.number().into()).unit() >= loss
                });
                let now = Activation::new(senses(me), Inbox::picked(&on_air, &heard), key, round);
                let turn = protocol.activate(state, &now);
                busy |= turn.busy;
                sent.extend(turn.message.map(|said| Letter::new(me.id, said)));
            }
        }
        assert!(!busy, "the robots do not come to rest");
        states.iter().map(|state| protocol.output(state)).collect()
    }
}

fn radios() -> [(f64, Timing); 2] {
    [(0.0, Timing::default()), (0.3, Timing::new(3, 21))]
}

#[test]
fn an_own_lockstep_algorithm_gets_perfect_rounds_on_any_radio() {
    for (loss, timing) in radios() {
        let hops = Row::new(&[1.0; 5]).settle(&Synchronized::new(Hops, timing), loss);
        assert_eq!(hops, [0, 1, 2, 3, 4].map(Some));
    }
}

#[test]
fn own_rules_are_repaired_and_then_improved_on_any_radio() {
    for (loss, timing) in radios() {
        for cheapest in 0..5u8 {
            let costs = [0, 1, 2, 3, 4].map(|robot| f64::from(cheapest.abs_diff(robot)));
            let leaders = Row::new(&costs).settle(&Search::with_rules(CheapestLeads, timing), loss);
            assert_eq!(leaders, costs.map(|cost| cost == 0.0));
        }
    }
}
