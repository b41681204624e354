//! Arguments for C functions, chosen by an input's bytes. They keep the header's contract: a pointer
//! is NULL or valid for its length.

use std::collections::{BTreeMap, VecDeque};
use std::ffi::CString;
use std::sync::atomic::Ordering;

use crate::{Pointer, callbacks, words};

/// Choices from here on ask for a wrong argument.
const WRONG: u8 = 248;
/// Follows each array, and must stay.
const GUARD: u64 = 0x5AFE_5AFE_5AFE_5AFE;
const MAX_LENGTH: usize = 20_000;

/// As counts, these are tiny or past every limit.
const NUMBERS: [f64; 20] = [
    0.0,
    1.0,
    2.0,
    3.0,
    4.0,
    0.5,
    0.25,
    0.75,
    0.1,
    -1.0,
    1e-3,
    1e-12,
    1e-300,
    5e-324,
    1e12,
    1e300,
    f64::MAX,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
];
const WHOLES: [i64; 14] = [0, 1, 2, 3, 4, 5, 6, 8, 9, 15, -1, 1 << 31, i64::MAX, i64::MIN];

#[derive(Default)]
pub struct Host {
    /// Each handle that was made, with its kind. It may have been freed since.
    pub made: Vec<(&'static str, Pointer)>,
    pub has_new_handle: bool,
    /// The handle for the next call, whatever its choices.
    pub forced: Option<Pointer>,
    /// The lengths that this call's refusals have asked for.
    pub lengths: BTreeMap<String, usize>,
    pub trace: Vec<String>,
    function: &'static str,
    choices: VecDeque<u8>,
    arrays: Vec<Vec<u64>>,
    texts: Vec<CString>,
    last_length: usize,
    /// The kind of the handle that this call makes, and the array that takes it.
    expected: Option<(&'static str, usize)>,
}

impl Host {
    pub fn begin(&mut self, function: &'static str, choices: &[u8]) {
        self.function = function;
        self.choices = choices.iter().copied().collect();
        self.trace.clear();
    }

    pub fn end(&mut self) {
        let new = self.expected.take().map(|(kind, k)| (kind, self.arrays[k][0] as Pointer));
        if let Some(new) = new.filter(|(_, handle)| !handle.is_null()) {
            self.made.push(new);
            self.has_new_handle = true;
        }
        assert!(self.arrays.drain(..).all(|array| array.ends_with(&[GUARD])), "{:?}", self.trace);
        self.texts.clear();
    }

    /// Whether a message names the length of an array for the first time.
    pub fn learn_length(&mut self, message: &str) -> bool {
        let words: Vec<&str> = message.split([' ', ',']).collect();
        let (name, length) = match words[..] {
            [name, "must", "have", length, ..] | ["expected", length, name, ..] => (name, length),
            _ => return false,
        };
        let length = length.parse().ok().filter(|&length| length <= MAX_LENGTH);
        length.is_some_and(|length| self.lengths.insert(name.into(), length).is_none())
    }

    fn choice(&mut self) -> u8 {
        self.choices.pop_front().unwrap_or(0)
    }

    fn traced<T: std::fmt::Debug>(&mut self, value: T) -> T {
        self.trace.push(format!("{value:?}"));
        value
    }

    fn among<T: Copy>(&mut self, values: &[T]) -> T {
        values[usize::from(self.choice()) % values.len()]
    }

    pub fn number(&mut self) -> f64 {
        let number = self.among(&NUMBERS);
        self.traced(number)
    }

    pub fn whole(&mut self) -> i64 {
        let whole = self.among(&WHOLES);
        self.traced(whole)
    }

    /// The length of the array before.
    pub fn length(&mut self) -> usize {
        self.traced(self.last_length)
    }

    pub fn user(&mut self) -> Pointer {
        let behaviour = self.choice() % callbacks::BEHAVIOURS;
        usize::from(self.traced(behaviour)) as Pointer
    }

    pub fn callback(&mut self, function: Pointer) -> Pointer {
        let function = if self.choice() < WRONG { function } else { Pointer::default() };
        self.traced(function)
    }

    pub fn text(&mut self, name: &str) -> Pointer {
        let choice = self.choice();
        let text = (choice < WRONG).then(|| words::choose(self.function, name, choice.into()));
        let Some(text) = self.traced(text) else { return Pointer::default() };
        self.texts.push(CString::new(text).unwrap());
        self.texts.last().unwrap().as_ptr() as Pointer
    }

    /// One of `kind`, with the newest first; or one of any kind, NULL, or one that never was.
    pub fn handle(&mut self, kind: &str) -> Pointer {
        let choice = self.choice();
        let fits = |own: &&(&str, Pointer)| own.0 == kind || choice >= WRONG;
        let mut handles = self.made.iter().rev().filter(fits).map(|own| own.1).cycle();
        let chosen = match choice {
            254 => Some(8 as Pointer),
            255 => None,
            _ => handles.nth(usize::from(choice % 8)),
        };
        let handle = self.forced.take().or(chosen).unwrap_or_default();
        if kind == "chs_solver" {
            callbacks::SOLVER.store(handle, Ordering::Relaxed);
        }
        self.traced(handle)
    }

    pub fn handles(&mut self, kind: &str) -> Pointer {
        let count = self.choice() % 4;
        let handles = (0..count).map(|_| self.handle(kind) as u64).collect();
        self.array(handles, false)
    }

    pub fn new_handle(&mut self, kind: &'static str) -> Pointer {
        self.expected = Some((kind, self.arrays.len()));
        self.output()
    }

    pub fn output(&mut self) -> Pointer {
        let is_null = self.choice() >= WRONG;
        self.array(vec![0], is_null)
    }

    pub fn outputs(&mut self, name: &str) -> Pointer {
        let choice = self.choice();
        let length = self.lengths.get(name).copied().unwrap_or(usize::from(choice));
        self.array(vec![0; length], choice >= WRONG)
    }

    pub fn numbers(&mut self, name: &str) -> Pointer {
        let (numbers, is_null) = self.list(name, |x| x, &NUMBERS, words::NUMBER_LISTS);
        self.array(numbers.into_iter().map(f64::to_bits).collect(), is_null)
    }

    pub fn wholes(&mut self, name: &str) -> Pointer {
        let (wholes, is_null) = self.list(name, |x| x as i64, &WHOLES, words::WHOLE_LISTS);
        self.array(wholes.into_iter().map(|whole| whole as u64).collect(), is_null)
    }

    /// The usual list, a few of `items`, or one of `lists`; and whether to pass NULL for it.
    fn list<T>(
        &mut self,
        name: &str,
        cast: fn(f64) -> T,
        items: &[T],
        lists: &[&[T]],
    ) -> (Vec<T>, bool)
    where
        T: Copy + std::fmt::Debug,
    {
        let choice = self.choice();
        let mut list: Vec<T> = match usize::from(choice) {
            axes @ ..2 => words::usual_list(name, axes == 1).iter().copied().map(cast).collect(),
            count @ ..96 => (0..count % 6).map(|_| self.among(items)).collect(),
            place => lists[place % lists.len()].to_vec(),
        };
        if let Some(&length) = self.lengths.get(name) {
            list = list.into_iter().cycle().take(length).collect();
        }
        self.traced((list, choice >= WRONG))
    }

    fn array(&mut self, mut words: Vec<u64>, is_null: bool) -> Pointer {
        self.last_length = words.len();
        words.push(GUARD);
        let pointer = if is_null { Pointer::default() } else { words.as_mut_ptr().cast() };
        self.arrays.push(words);
        pointer
    }
}
