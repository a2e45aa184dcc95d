//! Lists: a count, a length and the elements in one allocation.
#![allow(unsafe_code)]

use std::alloc::{self, Layout};
use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};

use super::packed::LIST;
use super::{Value, memory};

/// The first `length` of the `capacity` values that follow it are initialised.
#[repr(C, align(8))]
struct Header {
    count: usize,
    length: u32,
    capacity: u32,
}

#[inline(always)]
fn layout(capacity: u32) -> Layout {
    let size = (capacity as usize).saturating_mul(size_of::<Value>());
    Layout::from_size_align(size.saturating_add(size_of::<Header>()), align_of::<Header>())
        .expect("the limits keep lists smaller than the address space")
}

#[inline(always)]
fn elements(header: *mut Header) -> *mut Value {
    header.wrapping_add(1).cast()
}

/// # Safety
/// `pointer` must be a list that nothing points to any more.
#[inline(always)]
pub(super) unsafe fn free(pointer: *mut usize, depth: u32) {
    let header = pointer.cast::<Header>();
    // SAFETY: each initialised element is released once, and the layout is the allocation's.
    unsafe {
        for element in std::slice::from_raw_parts(elements(header), (*header).length as usize) {
            element.release(depth);
        }
        let layout = layout((*header).capacity);
        memory::freed(layout.size());
        alloc::dealloc(header.cast(), layout);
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
    /// The most elements that a list can have, whatever the limits say.
    pub const LONGEST: usize = (u32::MAX / 2) as usize;

    #[inline(always)]
    pub fn with_capacity(capacity: usize) -> Self {
        let capacity = u32::try_from(capacity).expect("lengths are checked against `LONGEST`");
        let layout = layout(capacity);
        memory::allocated(layout.size());
        // SAFETY: the layout is not empty, and starts with room for a header.
        unsafe {
            let header = NonNull::new(alloc::alloc(layout).cast::<Header>());
            let header = header.unwrap_or_else(|| alloc::handle_alloc_error(layout));
            header.write(Header { count: 1, length: 0, capacity });
            List(header)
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
        let old = self.header().capacity;
        let needed = u32::try_from(self.len().saturating_add(additional));
        let needed = needed.expect("lengths are checked against `LONGEST`");
        let capacity = needed.max(old.saturating_mul(2)).max(4);
        memory::allocated(layout(capacity).size() - layout(old).size());
        // SAFETY: the allocation has the old layout, and `layout` checked the new size.
        let moved =
            unsafe { alloc::realloc(self.0.as_ptr().cast(), layout(old), layout(capacity).size()) };
        self.0 = NonNull::new(moved.cast())
            .unwrap_or_else(|| alloc::handle_alloc_error(layout(capacity)));
        self.header().capacity = capacity;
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

    /// Adds the elements of `list`, without counting them up and down if it is about to be freed.
    pub fn append(&mut self, list: Value) {
        match list.into_unique_list() {
            Ok(mut list) => self.insert(self.len(), &mut list),
            Err(shared) => self.extend(shared.as_list().unwrap_or_default().iter().cloned()),
        }
    }

    /// Moves all elements of `other` in at the index `at`.
    pub fn insert(&mut self, at: usize, other: &mut List) {
        assert!(at <= self.len());
        let additional = other.len();
        self.reserve(additional);
        // SAFETY: there is room to open the gap, and `other` forgets the values that fill it.
        unsafe {
            let gap = elements(self.0.as_ptr()).add(at);
            ptr::copy(gap, gap.add(additional), self.len() - at);
            ptr::copy_nonoverlapping(elements(other.0.as_ptr()), gap, additional);
        }
        other.header().length = 0;
        self.header().length += additional as u32;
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
