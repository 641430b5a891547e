//! Which functions call which, and which of them can call themselves.

use clp_front::ir::{Expr, ExprKind, FunctionId, Table};

pub(super) fn callees(body: &Expr) -> Vec<FunctionId> {
    let mut callees = Vec::new();
    body.walk(&mut |expr| {
        if let ExprKind::Call(callee, _) = expr.kind {
            callees.push(callee);
        }
    });
    callees
}

/// Functions that all lead to one another.
pub(super) struct Component {
    pub functions: Vec<FunctionId>,
    pub is_recursive: bool,
}

impl Component {
    /// Its functions, and then again if they need to see what was found out about each other.
    pub fn twice(&self) -> impl Iterator<Item = FunctionId> {
        self.functions
            .iter()
            .copied()
            .cycle()
            .take(self.functions.len() * if self.is_recursive { 2 } else { 1 })
    }
}

/// The strongly connected components, callees before their callers, by Tarjan's algorithm.
pub(super) fn components(calls: &Table<FunctionId, Vec<FunctionId>>) -> Vec<Component> {
    const UNSEEN: usize = 0;
    const DONE: usize = usize::MAX;
    // For a function on `open`, the lowest place there that it is known to reach, counted from one.
    let mut lowest = calls.map(|_| UNSEEN);
    let (mut open, mut found) = (Vec::new(), Vec::new());
    for start in calls.ids() {
        let mut path = Vec::new();
        let mut entering = (lowest[start] == UNSEEN).then_some(start);
        loop {
            if let Some(function) = entering.take() {
                open.push(function);
                lowest[function] = open.len();
                path.push((function, open.len(), calls[function].iter()));
            }
            let Some((function, place, callees)) = path.last_mut() else { break };
            let (function, place) = (*function, *place);
            if let Some(&callee) = callees.next() {
                entering = (lowest[callee] == UNSEEN).then_some(callee);
                continue;
            }
            path.pop();
            lowest[function] = calls[function].iter().map(|&callee| lowest[callee]).fold(place, usize::min);
            if lowest[function] == place {
                let functions = open.split_off(place - 1);
                functions.iter().for_each(|&member| lowest[member] = DONE);
                found.push(Component {
                    is_recursive: functions.len() > 1 || calls[function].contains(&function),
                    functions,
                });
            }
        }
    }
    found
}
