//! Finds characters by number in UTF-8, without reading from the start each time.

const STRIDE: usize = 32;

#[derive(Default)]
pub(super) struct CodePoints {
    /// How many characters start before byte `STRIDE * i`; filled in as far as was needed.
    marks: Vec<u32>,
    /// The character last found and its offset, since a scan asks for its neighbour next.
    cursor: (usize, usize),
}

fn starts_character(byte: u8) -> bool {
    byte as i8 >= -0x40
}

fn count(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| starts_character(byte)).count()
}

impl CodePoints {
    fn mark_up_to(&mut self, text: &[u8], offset: usize) {
        if self.marks.is_empty() {
            self.marks.push(0);
        }
        for i in self.marks.len()..=offset / STRIDE {
            self.marks.push(self.marks[i - 1] + count(&text[(i - 1) * STRIDE..i * STRIDE]) as u32);
        }
    }

    /// The number of characters before a byte offset.
    #[inline]
    pub(super) fn before(&mut self, text: &[u8], offset: usize) -> usize {
        if offset == 0 {
            return 0;
        }
        self.mark_up_to(text, offset);
        self.marks[offset / STRIDE] as usize + count(&text[offset / STRIDE * STRIDE..offset])
    }

    /// Where a character starts; the end of the text if there is none.
    #[inline]
    pub(super) fn offset_of(&mut self, text: &[u8], character: usize) -> usize {
        let (mut passed, mut offset) = self.cursor;
        if character.wrapping_sub(passed) > STRIDE {
            self.mark_up_to(text, text.len());
            let mark = self.marks.partition_point(|&before| before as usize <= character) - 1;
            (passed, offset) = (self.marks[mark] as usize, mark * STRIDE);
        }
        while let Some(&byte) = text.get(offset) {
            if starts_character(byte) {
                if passed == character {
                    break;
                }
                passed += 1;
            }
            offset += 1;
        }
        self.cursor = (passed, offset);
        offset
    }

    /// Forgets what it knew past this offset.
    pub(super) fn truncate(&mut self, length: usize) {
        self.marks.truncate(length / STRIDE + 1);
        self.cursor = (0, 0);
    }
}
