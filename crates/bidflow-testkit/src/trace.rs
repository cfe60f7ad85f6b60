//! Collecting the steps of a plain method.

use std::sync::{Arc, Mutex};

use bidflow_price::{Action, Event};

/// Keeps the events that its observers are given.
#[derive(Clone, Debug, Default)]
pub struct Recorder(Arc<Mutex<Vec<Event>>>);

impl Recorder {
    /// For a solver's `trace`.
    pub fn observer(&self) -> impl Fn(&Event) + Send + Sync + 'static {
        let events = self.0.clone();
        move |event| events.lock().unwrap().push(*event)
    }

    /// The events since the last call.
    pub fn take(&self) -> Vec<Event> {
        std::mem::take(&mut self.0.lock().unwrap())
    }

    /// Those of them with one of these actions.
    pub fn take_only(&self, actions: &[Action]) -> Vec<Event> {
        self.take().into_iter().filter(|event| actions.contains(&event.action)).collect()
    }

    /// The same as text, such as `push 1 2 5` or `price-rise 1 2.5`, with places numbered from 1 as in the papers.
    pub fn take_text(&self, actions: &[Action]) -> Vec<String> {
        let text = |event: &Event| {
            let other_end = event.to.filter(|_| event.action != Action::PriceRise);
            let places = [event.at, other_end].into_iter().flatten().map(|place| format!(" {}", place.index() + 1));
            let numbers = [event.price, event.amount].into_iter().flatten().map(|number| format!(" {number}"));
            places.chain(numbers).fold(event.action.name().to_string(), |text, word| text + &word)
        };
        self.take_only(actions).iter().map(text).collect()
    }
}
