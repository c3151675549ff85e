//! Expressions over the variables of a guarded system.
//!
//! Every value is an `f64`: false is 0, true is 1, and a symbol is its number. NaN means "unknown",
//! and spreads by Kleene's rules: `true or unknown` is true, `false and unknown` is false, and a choice
//! needs only the branch that it takes. Readers bound an expression's depth, so recursion is safe.

mod operator;
mod patterns;
mod range;

pub(crate) use operator::Operator;
pub(crate) use range::hull;

/// A formula whose constant parts are folded.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression {
    Constant(f64),
    /// An index into the system's variables.
    Variable(usize),
    Apply(Operator, Vec<Expression>),
}

impl Expression {
    pub const TRUE: Self = Self::Constant(1.0);
    pub const FALSE: Self = Self::Constant(0.0);

    /// Applies the operator, and simplifies what needs no variable's value.
    pub fn apply(operator: Operator, mut operands: Vec<Self>) -> Self {
        match operator {
            Operator::And | Operator::Or => return Self::connect(operator, operands),
            Operator::Choose => return Self::choose(operands),
            Operator::Add => operands.retain(|operand| operand.constant() != Some(0.0)),
            Operator::Multiply => operands.retain(|operand| operand.constant() != Some(1.0)),
            _ => {}
        }
        if operands.iter().all(|operand| operand.constant().is_some()) {
            return Self::Constant(operator.evaluate(&operands, &[]));
        }
        let folds = matches!(operator, Operator::Add | Operator::Multiply | Operator::Minimum | Operator::Maximum);
        if folds && operands.len() == 1 { operands.swap_remove(0) } else { Self::Apply(operator, operands) }
    }

    pub fn binary(operator: Operator, left: Self, right: Self) -> Self {
        Self::apply(operator, vec![left, right])
    }

    /// The conjunction.
    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::connect(Operator::And, conditions.into_iter().collect())
    }

    /// The disjunction.
    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::connect(Operator::Or, conditions.into_iter().collect())
    }

    /// The opposite condition.
    pub fn negated(self) -> Self {
        match self {
            Self::Apply(Operator::Not, mut operands) => operands.swap_remove(0),
            other => Self::apply(Operator::Not, vec![other]),
        }
    }

    fn connect(operator: Operator, operands: Vec<Self>) -> Self {
        let (neutral, decisive) = if operator == Operator::And { (1.0, 0.0) } else { (0.0, 1.0) };
        let mut kept = Vec::with_capacity(operands.len());
        for operand in operands {
            match operand {
                Self::Constant(value) if value == decisive => return operand,
                Self::Constant(value) if value == neutral => {}
                Self::Apply(inner, nested) if inner == operator => kept.extend(nested),
                _ => kept.push(operand),
            }
        }
        if kept.len() > 1 { Self::Apply(operator, kept) } else { kept.pop().unwrap_or(Self::Constant(neutral)) }
    }

    fn choose(operands: Vec<Self>) -> Self {
        let (mut kept, mut operands) = (Vec::new(), operands.into_iter());
        while let Some(first) = operands.next() {
            match operands.next() {
                None => kept.push(first),
                Some(_) if first == Self::FALSE => {}
                Some(value) if first == Self::TRUE => {
                    kept.push(value);
                    break;
                }
                Some(value) => kept.extend([first, value]),
            }
        }
        if kept.len() == 1 { kept.swap_remove(0) } else { Self::Apply(Operator::Choose, kept) }
    }

    pub fn constant(&self) -> Option<f64> {
        if let Self::Constant(value) = self { Some(*value) } else { None }
    }

    /// The value, given that of each variable.
    #[inline]
    pub fn evaluate(&self, values: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Variable(variable) => values[*variable],
            Self::Apply(operator, operands) => operator.evaluate(operands, values),
        }
    }

    /// Whether the condition is known to be true.
    #[inline]
    pub fn holds(&self, values: &[f64]) -> bool {
        self.evaluate(values) == 1.0
    }

    /// Calls `visit` for each mention of a variable.
    pub fn visit_variables(&self, visit: &mut dyn FnMut(usize)) {
        match self {
            Self::Constant(_) => {}
            Self::Variable(variable) => visit(*variable),
            Self::Apply(_, operands) => operands.iter().for_each(|operand| operand.visit_variables(visit)),
        }
    }

    /// The conditions of which this is the conjunction; none if it is always true.
    pub fn conjuncts(&self) -> &[Self] {
        match self {
            Self::Apply(Operator::And, operands) => operands,
            _ if *self == Self::TRUE => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The number of nodes on its longest branch.
    pub fn depth(&self) -> usize {
        match self {
            Self::Apply(_, operands) => 1 + operands.iter().map(Self::depth).max().unwrap_or(0),
            _ => 1,
        }
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        match self {
            Self::Apply(_, operands) => 1 + operands.iter().map(Self::size).sum::<usize>(),
            _ => 1,
        }
    }
}
