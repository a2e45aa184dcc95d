//! Lists: a reference count, a length and the elements in one allocation.
#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};

use super::nan_box::LIST;
use super::{Value, spares};
use crate::budget::{memory, work};

/// The first `length` of the `capacity` values that follow it are initialised.
#[repr(C, align(8))]
#[derive(Clone, Copy)]
struct Header {
    count: u32,
    /// For how many values there is room before the header, into which it can move back.
    front: u32,
    length: u32,
    capacity: u32,
}

impl Header {
    #[inline(always)]
    fn size(self) -> usize {
        let room = u64::from(self.front) + u64::from(self.capacity);
        let size = room * size_of::<Value>() as u64 + size_of::<Header>() as u64;
        usize::try_from(size).expect(TOO_LONG)
    }

    fn layout(self) -> Layout {
        Layout::from_size_align(self.size(), align_of::<Header>()).expect(TOO_LONG)
    }
}

const TOO_LONG: &str = "lengths are checked against the limits";

#[inline(always)]
fn allocation(header: *mut Header, front: u32) -> *mut u8 {
    header.cast::<Value>().wrapping_sub(front as usize).cast()
}

#[inline(always)]
fn elements(header: *mut Header) -> *mut Value {
    header.wrapping_add(1).cast()
}

/// # Safety
/// `pointer` must be a list that nothing points to any more.
#[inline(always)]
pub(super) unsafe fn free(pointer: *mut u32, depth: u32) {
    let header = pointer.cast::<Header>();
    // SAFETY: each initialised element is released once, and the layout is the allocation's.
    unsafe {
        for element in std::slice::from_raw_parts(elements(header), (*header).length as usize) {
            element.release(depth);
        }
        let size = (*header).size();
        memory::freed(size);
        spares::free(allocation(header, (*header).front), size);
    }
}

impl Value {
    #[inline(always)]
    pub fn as_list(&self) -> Option<&[Value]> {
        let header = self.pointer().cast::<Header>();
        // SAFETY: the tag says that it is a list, which `self` keeps alive and unchanged.
        (self.tag() == LIST).then(|| unsafe {
            std::slice::from_raw_parts(elements(header), (*header).length as usize)
        })
    }

    /// Applies `change` to each element in place, if this is a list of numbers that no other value
    /// shares. Returns whether it is.
    #[inline(always)]
    pub fn change_numbers(&mut self, mut change: impl FnMut(usize, f64) -> f64) -> bool {
        let Some(length) = self.as_numbers().map(<[f64]>::len).filter(|_| self.is_unique()) else {
            return false;
        };
        work::values(length);
        // SAFETY: it is a list of this length, and the only value that points there is borrowed.
        let items =
            unsafe { std::slice::from_raw_parts_mut(elements(self.pointer().cast()), length) };
        for (index, item) in items.iter_mut().enumerate() {
            let changed = change(index, f64::from_bits(item.bits())).into();
            // The old element is a number, so it needs no drop.
            std::mem::forget(std::mem::replace(item, changed));
        }
        true
    }

    /// The list for changing in place, if this is a list that no other value shares.
    #[inline]
    pub fn into_unique_list(self) -> Result<List, Value> {
        match NonNull::new(self.pointer().cast()) {
            Some(header) if self.tag() == LIST && self.is_unique() => {
                std::mem::forget(self);
                Ok(List(header))
            }
            _ => Err(self),
        }
    }
}

/// A list that is being built, and so has only one owner.
pub(crate) struct List(NonNull<Header>);

impl List {
    /// The maximum length of a list, whatever the limits say.
    pub const MAX_LENGTH: usize = (u32::MAX / 2) as usize;

    #[inline(always)]
    pub fn with_capacity(capacity: usize) -> Self {
        Self::with_room(0, capacity)
    }

    #[inline(always)]
    fn with_room(front: usize, capacity: usize) -> Self {
        let narrow = |count| u32::try_from(count).expect(TOO_LONG);
        let header =
            Header { count: 1, front: narrow(front), length: 0, capacity: narrow(capacity) };
        memory::allocated(header.size());
        // SAFETY: the size is that of some words, and the allocation is new and has it.
        unsafe { Self::write_header(spares::allocate(header.size()), header) }
    }

    /// Writes `header` to its place in `allocation`.
    ///
    /// # Safety
    /// The allocation must be null, or have the header's layout, its elements and no other owner.
    #[inline(always)]
    unsafe fn write_header(allocation: *mut u8, header: Header) -> Self {
        let start = NonNull::new(allocation.cast::<Value>());
        let start = start.unwrap_or_else(|| alloc::handle_alloc_error(header.layout()));
        // SAFETY: the layout has room for the header behind the front.
        unsafe {
            let place = start.add(header.front as usize).cast();
            place.write(header);
            List(place)
        }
    }

    #[inline(always)]
    fn header(&mut self) -> &mut Header {
        // SAFETY: the header is initialised, and only this list points to it.
        unsafe { self.0.as_mut() }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        // SAFETY: the header is initialised.
        unsafe { self.0.as_ref().length as usize }
    }

    #[inline(always)]
    pub fn reserve(&mut self, additional: usize) {
        if additional > self.header().capacity as usize - self.len() {
            self.grow(additional);
        }
    }

    #[inline(never)]
    fn grow(&mut self, additional: usize) {
        let old = *self.header();
        let needed = u32::try_from(self.len().saturating_add(additional)).expect(TOO_LONG);
        let new = Header { capacity: needed.max(old.length.saturating_mul(2)).max(4), ..old };
        let size = new.layout().size();
        memory::allocated(size - old.layout().size());
        // SAFETY: the allocation has the old layout, and gets the new one with all that it holds.
        unsafe {
            let moved = alloc::realloc(allocation(self.0.as_ptr(), old.front), old.layout(), size);
            ptr::write(self, Self::write_header(moved, new));
        }
    }

    #[inline(always)]
    pub fn push(&mut self, value: Value) {
        self.reserve(1);
        // SAFETY: there is room for one more element.
        unsafe { elements(self.0.as_ptr()).add(self.len()).write(value) };
        self.header().length += 1;
    }

    #[inline(always)]
    pub fn extend(&mut self, values: impl ExactSizeIterator<Item = Value>) {
        let additional = values.len();
        self.reserve(additional);
        let (start, mut length) = (elements(self.0.as_ptr()), self.len());
        for value in values.take(additional) {
            // SAFETY: there is room for `additional` elements.
            unsafe { start.add(length).write(value) };
            length += 1;
        }
        self.header().length = length as u32;
    }

    pub fn set(&mut self, index: usize, value: Value) {
        assert!(index < self.len());
        // SAFETY: the element is initialised, and only this list points to it.
        unsafe { *elements(self.0.as_ptr()).add(index) = value };
    }

    /// Adds the elements of `list`. If nothing else holds that, the shorter of the two is moved
    /// into the longer, so that a recursion which adds to either end does not copy it each time.
    pub fn append(&mut self, list: Value) {
        match list.into_unique_list() {
            Ok(mut longer) if longer.len() > self.header().capacity as usize => {
                longer.move_to_front(self);
                *self = longer;
            }
            Ok(mut list) => self.move_to_back(&mut list),
            Err(shared) => self.extend(shared.as_list().unwrap_or_default().iter().cloned()),
        }
    }

    fn move_to_back(&mut self, other: &mut List) {
        let moved = other.len();
        self.reserve(moved);
        // SAFETY: there is room for the values, which `other` then forgets.
        unsafe {
            let end = elements(self.0.as_ptr()).add(self.len());
            ptr::copy_nonoverlapping(elements(other.0.as_ptr()), end, moved);
        }
        self.header().length += std::mem::take(&mut other.header().length);
    }

    fn move_to_front(&mut self, other: &mut List) {
        if other.header().length > self.header().front {
            let mut roomier = List::with_room(other.len() + self.len() / 2, self.len() * 5 / 4);
            roomier.move_to_back(self);
            *self = roomier;
        }
        let (old, moved) = (*self.header(), other.header().length);
        let capacity = old.capacity.checked_add(moved).expect(TOO_LONG);
        let new = Header { front: old.front - moved, length: old.length + moved, capacity, ..old };
        other.header().length = 0;
        // SAFETY: the layout stays the same. The header moves back by as many values as then fill
        // the gap behind it, and `other` has forgotten those.
        unsafe {
            ptr::write(self, Self::write_header(allocation(self.0.as_ptr(), old.front), new));
            let (from, to) = (elements(other.0.as_ptr()), elements(self.0.as_ptr()));
            ptr::copy_nonoverlapping(from, to, moved as usize);
        }
    }
}

impl Drop for List {
    fn drop(&mut self) {
        // SAFETY: this is the only pointer to it.
        unsafe { free(self.0.as_ptr().cast(), 0) }
    }
}

impl From<List> for Value {
    #[inline(always)]
    fn from(list: List) -> Self {
        // SAFETY: the list's one count passes to the value.
        unsafe { Value::from_pointer(LIST, ManuallyDrop::new(list).0.as_ptr().cast()) }
    }
}
