//! A set of register numbers.

#[derive(Clone, Default)]
pub(super) struct RegisterSet {
    words: Vec<u64>,
}

impl RegisterSet {
    pub(super) fn set(&mut self, register: usize, present: bool) {
        if self.words.len() <= register / 64 {
            self.words.resize(register / 64 + 1, 0);
        }
        let (word, bit) = (&mut self.words[register / 64], 1 << (register % 64));
        *word = if present { *word | bit } else { *word & !bit };
    }

    pub(super) fn contains(&self, register: usize) -> bool {
        self.word(register / 64) >> (register % 64) & 1 != 0
    }

    fn word(&self, index: usize) -> u64 {
        self.words.get(index).copied().unwrap_or(0)
    }

    pub(super) fn first_absent(&self) -> usize {
        let index = self.words.iter().take_while(|&&word| word == u64::MAX).count();
        index * 64 + self.word(index).trailing_ones() as usize
    }

    pub(super) fn add_all(&mut self, other: &RegisterSet) {
        self.words.resize(self.words.len().max(other.words.len()), 0);
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word |= other);
    }

    /// Removes the registers that `kept` lacks, and gives them as masks of 64.
    pub(super) fn retain(&mut self, kept: &RegisterSet) -> Vec<u64> {
        let remove = |(index, word): (usize, &mut u64)| {
            let removed = *word & !kept.word(index);
            *word ^= removed;
            removed
        };
        self.words.iter_mut().enumerate().map(remove).collect()
    }
}

impl FromIterator<usize> for RegisterSet {
    fn from_iter<Registers: IntoIterator<Item = usize>>(registers: Registers) -> RegisterSet {
        let mut set = RegisterSet::default();
        registers.into_iter().for_each(|register| set.set(register, true));
        set
    }
}
