//! Options that a method accepts and cannot honour. Refusing them would break callers, so they go into `Stats::warnings`.

use bidflow_graph::Short;
use bidflow_price::Scaling;

use crate::Monitor;
use crate::control::option_of;

/// The share by which the ε of a phase may differ from the constant one that was asked for, and not be worth a word.
const UNNOTICED_CHANGE: f64 = 0.01;

impl Monitor {
    /// Warns of an option that `is_unused`: it was given, and the method does not read it.
    #[inline]
    pub fn warn_if(&mut self, is_unused: bool, option: &str) {
        if is_unused {
            self.warn_of(option);
        }
    }

    #[cold]
    fn warn_of(&mut self, option: &str) {
        let mode = if self.control.plain && option != "plain" { " in plain mode" } else { "" };
        self.stats.warnings.push(format!("the option {option} has no effect on {}{mode}", self.stats.algorithm));
    }

    /// The same for an option that only plain mode reads, and there only for the methods that it `applies` to.
    #[inline]
    pub fn warn_unless_plain(&mut self, is_given: bool, applies: bool, option: &str) {
        if is_given && applies && !self.control.plain {
            self.stats.warnings.push(format!("the option {option} has no effect outside plain mode"));
        }
        self.warn_if(is_given && !applies, option);
    }

    /// Warns of `scaling` or `epsilon` if the method has no use for it, or the other has replaced it.
    #[inline]
    pub fn warn_of_scaling(&mut self, scaling: Scaling, is_used: bool) {
        self.warn_if(!is_used && scaling != Scaling::Adaptive, option_of(scaling));
        if !is_used {
            self.control.epsilon = None;
        }
        if let Some(replaced) = self.control.replaced {
            let later = option_of(scaling);
            self.stats.warnings.push(format!("the option {replaced} has no effect, since {later} replaces it"));
        }
    }

    /// The first phase with an ε is the one that a constant ε is meant for.
    #[inline]
    pub(crate) fn warn_of_changed_epsilon(&mut self, used: f64) {
        if let Some(asked) = self.control.epsilon.take_if(|_| used > 0.0)
            && (used - asked).abs() > UNNOTICED_CHANGE * asked
        {
            let (asked, used) = (Short(asked), Short(used));
            self.stats
                .warnings
                .push(format!("ε was {used} and not {asked}, which is beyond this method on these costs"));
        }
    }
}
