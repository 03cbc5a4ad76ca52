//! What a step or an exit reads, and where an exit may go.

use super::{Argument, Atom, Call, Exit, Label, Op, SelectCase, Test, Var};

fn read<'a>(atoms: impl IntoIterator<Item = &'a Atom>, visit: &mut impl FnMut(Var)) {
    for atom in atoms {
        if let Atom::Var(var) = atom {
            visit(*var);
        }
    }
}

impl Op {
    /// Visits each variable as often as it is read. The target of an assignment is not read.
    pub fn for_each_read(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Op::Atom(atom)
            | Op::Assign(_, atom)
            | Op::SetCell(_, atom)
            | Op::DeclareCell(_, _, atom) => {
                read([atom], visit);
            }
            Op::NewBox(content) => read(content, visit),
            Op::GetBox(home, _) => visit(*home),
            Op::SetBox(home, content) => read([&Atom::Var(*home), content], visit),
            Op::Overload(old, new) => read([old, new], visit),
            Op::Closure(_, atoms)
            | Op::List(atoms)
            | Op::Interpolate(atoms)
            | Op::NoteScope(_, atoms)
            | Op::Primitive(_, atoms) => read(atoms, visit),
            Op::Map(entries) => read(entries.iter().flat_map(|(key, value)| [key, value]), visit),
            Op::Copy(original, fields) => {
                read([original].into_iter().chain(fields.iter().map(|(_, value)| value)), visit);
            }
            Op::GetCell(_)
            | Op::ImportCell(..)
            | Op::ImportAll(_)
            | Op::Capture(_)
            | Op::Itself
            | Op::Builtin(_)
            | Op::Schema(_) => {}
        }
    }
}

impl Argument {
    pub fn atom(&self) -> &Atom {
        match self {
            Argument::Positional(atom) | Argument::Spread(atom) | Argument::Named(_, atom) => atom,
        }
    }
}

impl Call {
    /// The operands, in the order written.
    pub fn atoms(&self) -> Vec<&Atom> {
        match self {
            Call::Function(callee, arguments) => {
                [callee].into_iter().chain(arguments.iter().map(Argument::atom)).collect()
            }
            Call::Construct(schema, fields) => {
                [schema].into_iter().chain(fields.iter().map(|(_, value)| value)).collect()
            }
            Call::Rebind(arguments) => arguments.iter().map(Argument::atom).collect(),
            Call::Load(_) | Call::JoinNursery | Call::CancelNursery => Vec::new(),
            Call::Select(cases) => {
                let operands = cases.iter().flat_map(|case| match case {
                    SelectCase::Receive(atom)
                    | SelectCase::Await(atom)
                    | SelectCase::After(atom) => [Some(atom), None],
                    SelectCase::Send(channel, value) => [Some(channel), Some(value)],
                    SelectCase::Default => [None, None],
                });
                operands.flatten().collect()
            }
        }
    }
}

impl Exit {
    /// Visits each variable as often as it is read.
    pub fn for_each_read(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Exit::Return(atom) | Exit::NoMatch(atom) | Exit::Switch(atom, ..) => {
                read([atom], visit)
            }
            Exit::Jump(_, arguments) => read(arguments, visit),
            Exit::Branch(test, ..) => match test {
                Test::Truthy(atom) | Test::Length { of: atom, .. } | Test::IsMap(atom, _) => {
                    read([atom], visit);
                }
                Test::Compare(_, left, right)
                | Test::HasKey(left, right)
                | Test::IsInstance(left, right) => {
                    read([left, right], visit);
                }
                Test::IsCancellation(var) | Test::IsFilled(var) => visit(*var),
            },
            Exit::Call { call, .. } => read(call.atoms(), visit),
            Exit::Throw { value, cause } => {
                read([value], visit);
                cause.iter().copied().for_each(visit);
            }
            Exit::Rethrow(raised) => visit(*raised),
            Exit::Fault(..) => {}
        }
    }

    /// The continuations that may come next, apart from the handler.
    pub fn successors(&self) -> impl Iterator<Item = Label> {
        let (cases, others) = match self {
            Exit::Jump(target, _) => (&[][..], [Some(*target), None]),
            Exit::Branch(_, yes, no) => (&[][..], [Some(*yes), Some(*no)]),
            Exit::Switch(_, cases, otherwise) => (&cases[..], [Some(*otherwise), None]),
            Exit::Call { then, .. } => (&[][..], [*then, None]),
            _ => (&[][..], [None, None]),
        };
        cases.iter().map(|(_, label)| *label).chain(others.into_iter().flatten())
    }
}
