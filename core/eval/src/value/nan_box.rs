//! NaN boxing: a value is eight bytes, either a number or a tag and a pointer in the bits of a NaN.
//!
//! This, [`list`] and its free lists are the only unsafe code of the evaluator. They let a value
//! travel in a register, and make a list of numbers an array of `f64` in a single allocation.
#![allow(unsafe_code)]

use std::cell::{Cell, RefCell};
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ptr;

use super::{Closure, Object, Range, Tainted, Text, list};
use crate::budget::memory;

const TAG_SHIFT: u32 = 48;
/// The tag of the highest NaN that is a number. All above it are other things.
const NUMBER: u64 = 0xFFF8;
const CONSTANT: u64 = 0xFFF9;
/// This tag and all above it go with the address of a reference count.
pub(super) const LIST: u64 = 0xFFFA;

/// Lists are freed by recursion down to this depth.
const MAX_FREE_DEPTH: u32 = 64;

/// Any value of the language. Clones share what is on the heap. The reference count is not
/// atomic, so the marker keeps it from being `Send` or `Sync`.
#[repr(transparent)]
pub(crate) struct Value(u64, PhantomData<*const ()>);

/// What a value can point to, other than a list.
///
/// # Safety
/// The tag must lie above [`LIST`], belong to no other type, and be known to [`free`].
pub(crate) unsafe trait Shared {
    const TAG: u64;
}

// SAFETY: the tag is its own, and `free` has an arm for it.
unsafe impl Shared for Text {
    const TAG: u64 = LIST + 1;
}

// SAFETY: the tag is its own, and `free` has an arm for it.
unsafe impl Shared for Range {
    const TAG: u64 = LIST + 2;
}

// SAFETY: the tag is its own, and `free` has an arm for it.
unsafe impl Shared for Closure {
    const TAG: u64 = LIST + 3;
}

// SAFETY: the tag is its own, and `free` has an arm for it.
unsafe impl Shared for Object {
    const TAG: u64 = LIST + 4;
}

// SAFETY: the tag is its own, and `free` has an arm for it.
unsafe impl Shared for Tainted {
    const TAG: u64 = LIST + 5;
}

#[repr(C)]
struct RcBox<T> {
    count: u32,
    contents: T,
}

impl Value {
    pub const FALSE: Value = Value::constant(0);
    pub const TRUE: Value = Value::constant(1);
    pub const UNDEF: Value = Value::constant(2);
    /// What a variable holds before it is assigned. A model never sees it.
    pub const UNSET: Value = Value::constant(3);

    const fn constant(index: u64) -> Value {
        Value(CONSTANT << TAG_SHIFT | index, PhantomData)
    }

    pub fn share<T: Shared>(contents: T) -> Value {
        memory::allocated(size_of::<RcBox<T>>());
        let pointer = Box::into_raw(Box::new(RcBox { count: 1, contents }));
        // SAFETY: the allocation is a fresh `RcBox<T>`, which is what `T::TAG` promises.
        unsafe { Value::from_pointer(T::TAG, pointer.cast()) }
    }

    /// # Safety
    /// `pointer` must own one count of the kind of allocation that `tag` stands for.
    #[inline]
    pub(super) unsafe fn from_pointer(tag: u64, pointer: *mut u32) -> Value {
        let address = pointer.expose_provenance() as u64;
        // Systems hand out higher addresses only on request, or as tags that must not be dropped.
        assert!(address >> TAG_SHIFT == 0, "an address has more than 48 bits");
        Value(tag << TAG_SHIFT | address, PhantomData)
    }

    #[inline(always)]
    pub(super) fn tag(&self) -> u64 {
        self.0 >> TAG_SHIFT
    }

    #[inline(always)]
    pub(super) fn pointer(&self) -> *mut u32 {
        ptr::with_exposed_provenance_mut((self.0 & ((1 << TAG_SHIFT) - 1)) as usize)
    }

    /// Equal for the same number, word or allocation.
    #[inline(always)]
    pub fn bits(&self) -> u64 {
        self.0
    }

    #[inline(always)]
    pub fn is(&self, word: Value) -> bool {
        self.0 == ManuallyDrop::new(word).0
    }

    #[inline(always)]
    pub fn is_on_heap(&self) -> bool {
        self.tag() >= LIST
    }

    #[inline(always)]
    pub fn as_number(&self) -> Option<f64> {
        (self.tag() <= NUMBER).then(|| f64::from_bits(self.0))
    }

    #[inline(always)]
    pub fn get<T: Shared>(&self) -> Option<&T> {
        // SAFETY: the tag says that this is a `RcBox<T>`, and `self` keeps it alive.
        (self.tag() == T::TAG).then(|| unsafe { &(*self.pointer().cast::<RcBox<T>>()).contents })
    }

    /// The contents, if no other value shares them.
    pub fn get_mut<T: Shared>(&mut self) -> Option<&mut T> {
        let is_ours = self.tag() == T::TAG && self.is_unique();
        // SAFETY: as in `get`, and the only value that points there is borrowed mutably.
        is_ours.then(|| unsafe { &mut (*self.pointer().cast::<RcBox<T>>()).contents })
    }

    #[inline]
    pub fn is_unique(&self) -> bool {
        // SAFETY: every allocation starts with its count, and `self` keeps it alive.
        self.is_on_heap() && unsafe { *self.pointer() } == 1
    }

    /// Gives up this value's count, and frees the allocation with the last.
    ///
    /// # Safety
    /// The value must not be used or dropped afterwards.
    #[inline(always)]
    pub(super) unsafe fn release(&self, depth: u32) {
        if self.is_on_heap() {
            // SAFETY: every allocation starts with its count, of which this value owns one.
            unsafe {
                *self.pointer() -= 1;
                if *self.pointer() == 0 {
                    free(self.0, depth);
                }
            }
        }
    }
}

/// # Safety
/// `bits` must be those of a value on the heap whose count has reached zero.
#[inline(never)]
unsafe fn free(bits: u64, depth: u32) {
    let value = ManuallyDrop::new(Value(bits, PhantomData));
    // SAFETY: each arm frees the kind of allocation that its tag stands for.
    unsafe {
        match value.tag() {
            LIST if depth < MAX_FREE_DEPTH => list::free(value.pointer(), depth + 1),
            Text::TAG => free_shared::<Text>(value.pointer()),
            Range::TAG => free_shared::<Range>(value.pointer()),
            _ => free_iteratively(value),
        }
    }
}

/// Frees what may hold other values in a loop, so that no depth takes stack or can panic.
///
/// # Safety
/// As for [`free`].
#[inline(never)]
unsafe fn free_iteratively(value: ManuallyDrop<Value>) {
    thread_local! {
        static IS_FREEING: Cell<bool> = const { Cell::new(false) };
        static PENDING: RefCell<Vec<ManuallyDrop<Value>>> = const { RefCell::new(Vec::new()) };
    }
    if IS_FREEING.replace(true) {
        return PENDING.with_borrow_mut(|waiting| waiting.push(value));
    }
    let mut next = Some(value);
    while let Some(value) = next {
        // SAFETY: as in `free`. Nothing points to a value that waits, and it is taken out once.
        unsafe {
            match value.tag() {
                LIST => list::free(value.pointer(), 0),
                Closure::TAG => free_shared::<Closure>(value.pointer()),
                Object::TAG => free_shared::<Object>(value.pointer()),
                Tainted::TAG => free_shared::<Tainted>(value.pointer()),
                _ => unreachable!("`free` takes the other tags"),
            }
        }
        next = PENDING.with_borrow_mut(Vec::pop);
    }
    IS_FREEING.set(false);
}

/// # Safety
/// [`Value::share`] must have made it of a `T`, and nothing may point to it any more.
unsafe fn free_shared<T>(pointer: *mut u32) {
    memory::freed(size_of::<RcBox<T>>());
    // SAFETY: `share` made it with `Box`.
    drop(unsafe { Box::from_raw(pointer.cast::<RcBox<T>>()) });
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        if self.is_on_heap() {
            // SAFETY: every allocation starts with its count, and `self` keeps it alive.
            let count = unsafe { &mut *self.pointer() };
            *count = count.checked_add(1).unwrap_or_else(|| std::process::abort());
        }
        Value(self.0, PhantomData)
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: this is the value's last use.
        unsafe { self.release(0) }
    }
}

impl From<f64> for Value {
    /// A NaN with a payload could pass for a pointer, so it becomes the plain NaN.
    #[inline(always)]
    fn from(number: f64) -> Self {
        Value(number.to_bits().min(NUMBER << TAG_SHIFT), PhantomData)
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Self {
        Value::constant(truth.into())
    }
}

/// The same memory as numbers, if all of `values` are.
#[inline]
pub(crate) fn numbers(values: &[Value]) -> Option<&[f64]> {
    values.iter().all(|value| value.tag() <= NUMBER).then(|| floats(values))
}

/// The same memory as numbers, in which anything else is a NaN. Arithmetic passes that on, so a
/// result that is not NaN was made of numbers only.
#[inline(always)]
pub(crate) fn floats(values: &[Value]) -> &[f64] {
    // SAFETY: a value is a transparent `u64`, and any bits are a valid `f64`.
    unsafe { std::slice::from_raw_parts(values.as_ptr().cast(), values.len()) }
}
