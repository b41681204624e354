//! The table of live handles.
//!
//! A handle is a serial number in the shape of a pointer. It is never dereferenced or given out
//! twice, so a freed, foreign or mistyped one is simply not found.

use std::any::Any;
use std::collections::BTreeMap;
use std::ptr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, RwLock, TryLockError, TryLockResult};

use super::status::{Failure, Result, chs_status, guard};

/// A C type that stands for a Rust value.
pub(super) trait Handle {
    type Value: Send + Sync + 'static;
    const KIND: &str;
}

struct Entry<T> {
    value: RwLock<T>,
    /// The threads that are in a call that reads the value.
    readers: Mutex<Vec<usize>>,
}

/// Lists this thread among an entry's readers, for as long as it lives.
struct Reader<'a>(&'a Mutex<Vec<usize>>);

impl<'a> Reader<'a> {
    /// None in a callback of a call that reads the same value, which could recurse without end.
    fn enter(readers: &'a Mutex<Vec<usize>>) -> Option<Self> {
        let mut threads = readers.lock().unwrap_or_else(PoisonError::into_inner);
        (!threads.contains(&this_thread())).then(|| {
            threads.push(this_thread());
            Self(readers)
        })
    }
}

impl Drop for Reader<'_> {
    fn drop(&mut self) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).retain(|&id| id != this_thread());
    }
}

/// Not `thread::current()`, which leaves a block on the host's main thread for leak checkers.
fn this_thread() -> usize {
    thread_local!(static ANCHOR: u8 = const { 0 });
    ANCHOR.with(|anchor| ptr::from_ref(anchor).addr())
}

struct Table {
    last: usize,
    /// The kind of each handle, and its `Entry`.
    live: BTreeMap<usize, (&'static str, Arc<dyn Any + Send + Sync>)>,
}

/// Numbers look like aligned addresses beyond the first pages, as some runtimes ask of pointers.
const FIRST: usize = 1 << 20;
const STRIDE: usize = 16;

/// No code of the host, such as a destructor, may run while this lock is held.
fn table() -> MutexGuard<'static, Table> {
    static TABLE: Mutex<Table> = Mutex::new(Table { last: FIRST, live: BTreeMap::new() });
    TABLE.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) fn count() -> usize {
    table().live.len()
}

pub(super) fn create<H: Handle>(value: H::Value) -> *mut H {
    let mut table = table();
    table.last += STRIDE;
    let number = table.last;
    let entry = Entry { value: RwLock::new(value), readers: Mutex::default() };
    table.live.insert(number, (H::KIND, Arc::new(entry)));
    ptr::without_provenance_mut(number)
}

fn find<H: Handle>(handle: *const H) -> Result<Arc<Entry<H::Value>>> {
    let entry = table().live.get(&handle.addr()).cloned();
    let found = match entry.map(|(kind, value)| (kind, value.downcast())) {
        Some((_, Ok(value))) => return Ok(value),
        Some((kind, Err(_))) => &format!("a {kind}"),
        None if handle.is_null() => "NULL",
        None => "a handle that was freed or never made",
    };
    Err(Failure(chs_status::CHS_BAD_HANDLE, format!("expected a {}, not {found}", H::KIND)))
}

/// Waiting for a lock would never end in a callback, so a handle in use is a failure.
fn acquired<H: Handle, Guard>(attempt: TryLockResult<Guard>) -> Result<Guard> {
    match attempt {
        Ok(guard) => Ok(guard),
        // Values change by whole assignments, so a panic leaves them usable.
        Err(TryLockError::Poisoned(poisoned)) => Ok(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => Err(busy::<H>()),
    }
}

fn busy<H: Handle>() -> Failure {
    let cause = "by the call behind this callback or on another thread";
    Failure(chs_status::CHS_BUSY, format!("the {} is in use, {cause}", H::KIND))
}

/// A copy of a handle's value.
pub(super) fn cloned<H: Handle<Value: Clone>>(handle: *const H) -> Result<H::Value> {
    Ok(acquired::<H, _>(find(handle)?.value.try_read())?.clone())
}

/// Runs the body of an exported function that reads a handle.
pub(super) fn reading<H: Handle>(
    handle: *const H,
    body: impl FnOnce(&H::Value) -> Result<()>,
) -> chs_status {
    guard(|| {
        let entry = find(handle)?;
        let _reader = Reader::enter(&entry.readers).ok_or_else(busy::<H>)?;
        body(&*acquired::<H, _>(entry.value.try_read())?)
    })
}

/// Runs the body of an exported function that changes a handle.
pub(super) fn changing<H: Handle>(
    handle: *mut H,
    body: impl FnOnce(&mut H::Value) -> Result<()>,
) -> chs_status {
    guard(|| body(&mut *acquired::<H, _>(find(handle)?.value.try_write())?))
}

/// The body of an exported function that frees a handle.
pub(super) fn free<H: Handle>(handle: *mut H) -> chs_status {
    if handle.is_null() {
        return chs_status::CHS_OK;
    }
    // The value outlives this closure, so it is dropped after the table's lock is released.
    changing(handle, |_| {
        let mut table = table();
        table.live.remove(&handle.addr());
        if table.live.is_empty() {
            // An emptied map keeps a node, which leak checkers would report.
            table.live = BTreeMap::new();
        }
        Ok(())
    })
}
