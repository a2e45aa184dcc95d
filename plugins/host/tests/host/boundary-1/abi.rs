//! FROZEN: the types and symbols of boundary 1, as released.

use std::marker::PhantomData;

use abi_stable::StableAbi;
use abi_stable::library::AbiHeader;
use abi_stable::std_types::{RSlice, RStr};
use abi_stable::type_layout::TypeLayout;

#[repr(C)]
#[derive(StableAbi)]
pub struct Message<'a> {
    pub name: RStr<'a>,
    pub fields: RSlice<'a, u8>,
    pub arrays: RSlice<'a, RSlice<'a, u8>>,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct Replies<'a> {
    pub context: *mut (),
    pub receive: unsafe extern "C" fn(*mut (), &Message<'_>) -> bool,
    pub loan: PhantomData<&'a ()>,
}

#[repr(C)]
#[derive(StableAbi)]
pub struct Services<'a> {
    pub context: *const (),
    pub serve: unsafe extern "C" fn(*const (), &Message<'_>, &mut Replies<'_>),
    pub loan: PhantomData<&'a ()>,
}

#[repr(C)]
#[derive(StableAbi)]
struct Server {
    serve: extern "C" fn(&Message<'_>, &Services<'_>, &mut Replies<'_>),
}

#[repr(C)]
struct Entry(AbiHeader, &'static TypeLayout, Server);

#[unsafe(no_mangle)]
static SCADKIT_BOUNDARY: u32 = 1;

#[unsafe(no_mangle)]
static SCADKIT_ENTRY_1: Entry =
    Entry(AbiHeader::VALUE, Server::LAYOUT, Server { serve: crate::serve });
