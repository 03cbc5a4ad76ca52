//! `slug.io.tcp`, on non-blocking sockets.
//!
//! Each operation is tried, and tried again when its socket is ready. While it waits it keeps only the
//! handle, so that `close` really closes.

use std::cell::RefCell;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{IpAddr, SocketAddr, ToSocketAddrs};
use std::rc::Rc;
use std::sync::Once;

use mio::net::{TcpListener, TcpStream};
use slug_runtime::host::HostFunction::{self, Control, Plain};
use slug_runtime::host::{Call, Handles, Step, Watch};
use slug_runtime::{Fault, Value};
use socket2::SockRef;

use super::failure;
use crate::support::{Arguments, Outcome};

pub(crate) fn find(name: &str) -> Option<HostFunction> {
    Some(match name {
        "bind" => Control(|call| resolve(call, bind)),
        "connect" => Control(|call| resolve(call, connect)),
        "accept" => Control(accept),
        "read" => Control(read),
        "write" => Control(write),
        "close" => Plain(close),
        "localPort" => Plain(local_port),
        _ => return None,
    })
}

struct Socket<T> {
    inner: T,
    watch: Watch,
    /// A listener's own address, or that of a stream's other side.
    address: String,
    /// Received, but not yet read.
    unread: RefCell<Vec<u8>>,
}

impl<T: mio::event::Source + 'static> Socket<T> {
    fn new(call: &Call, mut inner: T, address: &str) -> io::Result<Socket<T>> {
        let watch = call.watch(&mut inner)?;
        Ok(Socket { inner, watch, address: address.into(), unread: RefCell::default() })
    }

    fn into_handle(self, call: &Call) -> Value {
        call.state::<Handles>().insert(self).into()
    }
}

type Resolved = fn(&Call, String, Vec<SocketAddr>) -> Outcome<Step>;

/// Looks up the host and the port in the arguments. IPv4 addresses come first.
fn resolve(call: &Call, then: Resolved) -> Outcome<Step> {
    allow_many_sockets();
    let host = Some(call.string(0)?).filter(|host| !host.is_empty()).unwrap_or("0.0.0.0");
    let port =
        call.integer(1)?.try_into().map_err(|_| call.wrong_value(1, "a number in 0..65535"))?;
    let name = format!("{host}:{port}");
    if let Ok(ip) = host.trim_matches(['[', ']']).parse::<IpAddr>() {
        return then(call, name, vec![SocketAddr::new(ip, port)]);
    }
    let host = host.to_owned();
    Ok(Step::blocking(
        move || (host, port).to_socket_addrs(),
        move |call, found| {
            let mut addresses: Vec<_> = found.map_err(|error| failure(&name, error))?.collect();
            if addresses.is_empty() {
                return Err(failure(&name, "the host has no address"));
            }
            addresses.sort_by_key(SocketAddr::is_ipv6);
            then(call, name, addresses)
        },
    ))
}

/// The usual soft limit, 1,024 open files, is too few for a server.
fn allow_many_sockets() {
    static RAISED: Once = Once::new();
    RAISED.call_once(|| {
        #[cfg(unix)]
        {
            use rustix::process::{Resource, Rlimit, getrlimit, setrlimit};
            let Rlimit { current, maximum } = getrlimit(Resource::Nofile);
            let wanted = maximum.unwrap_or(u64::MAX).min(1 << 16);
            let current = current.map(|now| now.max(wanted));
            let _ = setrlimit(Resource::Nofile, Rlimit { current, maximum });
        }
    });
}

fn bind(call: &Call, name: String, addresses: Vec<SocketAddr>) -> Outcome<Step> {
    let listen = || -> io::Result<_> {
        let listener = TcpListener::bind(addresses[0])?;
        // The default backlog, 128, makes a burst of clients wait a second and try again.
        SockRef::from(&listener).listen(4096)?;
        let address = listener.local_addr()?.to_string();
        Socket::new(call, listener, &address)
    };
    Ok(Step::done(listen().map_err(|error| failure(&name, error))?.into_handle(call)))
}

fn connect(call: &Call, name: String, mut addresses: Vec<SocketAddr>) -> Outcome<Step> {
    let stream = TcpStream::connect(addresses.remove(0));
    let socket = stream.and_then(|stream| Socket::new(call, stream, &name));
    finish_connecting(call, socket, name, addresses)
}

fn finish_connecting(
    call: &Call,
    socket: io::Result<Socket<TcpStream>>,
    name: String,
    others: Vec<SocketAddr>,
) -> Outcome<Step> {
    let socket = socket.and_then(|socket| socket.inner.take_error()?.map_or(Ok(socket), Err));
    match socket {
        Ok(socket) if socket.inner.peer_addr().is_ok() => Ok(Step::done(open_stream(call, socket))),
        Ok(socket) => Ok(Step::ready(socket.watch)
            .then(|call, _| finish_connecting(call, Ok(socket), name, others))),
        Err(error) if others.is_empty() => Err(failure(&name, error)),
        Err(_) => connect(call, name, others),
    }
}

fn open_stream(call: &Call, socket: Socket<TcpStream>) -> Value {
    // Only for speed: a reply written in two parts would otherwise wait for an acknowledgement.
    let _ = socket.inner.set_nodelay(true);
    socket.into_handle(call)
}

/// Tries an operation on the socket in the first argument until it no longer would block.
fn operate<T: 'static>(
    call: &Call,
    expected: &str,
    operation: impl FnMut(&Call, &Socket<T>) -> io::Result<Value> + 'static,
) -> Outcome<Step> {
    attempt(call, call.integer(0)?, call.resource(0, expected)?, operation)
}

fn attempt<T: 'static>(
    call: &Call,
    handle: i64,
    socket: Rc<Socket<T>>,
    mut operation: impl FnMut(&Call, &Socket<T>) -> io::Result<Value> + 'static,
) -> Outcome<Step> {
    loop {
        match operation(call, &socket) {
            Ok(value) => return Ok(Step::done(value)),
            Err(error) if error.kind() == ErrorKind::WouldBlock => break,
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(failure(&socket.address, error)),
        }
    }
    Ok(Step::ready(socket.watch).then(move |call, _| match call.state::<Handles>().get(handle) {
        Some(socket) => attempt(call, handle, socket, operation),
        None => {
            Err(Fault::host(format!("handle {handle} was closed while this task waited on it")))
        }
    }))
}

fn accept(call: &mut Call) -> Outcome<Step> {
    operate(call, "an open listener", |call, listener: &Socket<TcpListener>| {
        let (stream, peer) = listener.inner.accept().map_err(|error| match error.kind() {
            // That client left while it stood in the queue.
            ErrorKind::ConnectionAborted => ErrorKind::Interrupted.into(),
            _ => error,
        })?;
        Ok(open_stream(call, Socket::new(call, stream, &peer.to_string())?))
    })
}

fn read(call: &mut Call) -> Outcome<Step> {
    let limit = call.size(1)?;
    if limit == 0 {
        return Err(call.wrong_value(1, "a positive integer"));
    }
    operate(call, "an open stream", move |_, socket: &Socket<TcpStream>| {
        let mut unread = socket.unread.borrow_mut();
        loop {
            if let Some(text) = take_text(&mut unread, limit)? {
                return Ok(text);
            }
            let mut buffer = vec![0; limit.clamp(4, 64 << 10)];
            match (&socket.inner).read(&mut buffer)? {
                0 if unread.is_empty() => return Ok(Value::NIL),
                0 => {
                    unread.clear();
                    return Err(io::Error::other("the stream ended inside a UTF-8 character"));
                }
                count => unread.extend_from_slice(&buffer[..count]),
            }
        }
    })
}

/// The whole characters that fit the limit, and at least one; `None` if more bytes must come first.
fn take_text(unread: &mut Vec<u8>, limit: usize) -> io::Result<Option<Value>> {
    let valid = unread.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    if !valid.is_empty() {
        let end = valid.floor_char_boundary(limit).max(valid.ceil_char_boundary(1));
        let text = valid[..end].into();
        unread.drain(..end);
        return Ok(Some(text));
    }
    let Some(count) = str::from_utf8(unread).err().and_then(|bad| bad.error_len()) else {
        return Ok(None);
    };
    let bad = hex::encode(unread.drain(..count));
    Err(io::Error::other(format!("received 0x\"{bad}\", which is not UTF-8")))
}

fn write(call: &mut Call) -> Outcome<Step> {
    call.string(1)?;
    let (data, mut sent) = (call.take(1), 0);
    operate(call, "an open stream", move |_, socket: &Socket<TcpStream>| {
        let bytes = data.as_str().unwrap_or_default().as_bytes();
        while sent < bytes.len() {
            sent += (&socket.inner).write(&bytes[sent..])?;
        }
        Ok(sent.into())
    })
}

fn close(call: &mut Call) -> Outcome {
    let (handles, handle) = (call.state::<Handles>(), call.integer(0)?);
    let stream = handles.remove::<Socket<TcpStream>>(handle).map(|stream| stream.watch);
    let listener = handles.remove::<Socket<TcpListener>>(handle).map(|listener| listener.watch);
    if let Some(watch) = stream.or(listener) {
        call.wake(watch);
    }
    Ok(Value::NIL)
}

fn local_port(call: &mut Call) -> Outcome {
    let address = match call.state::<Handles>().get::<Socket<TcpListener>>(call.integer(0)?) {
        Some(listener) => listener.inner.local_addr(),
        None => {
            call.resource::<Socket<TcpStream>>(0, "an open listener or stream")?.inner.local_addr()
        }
    };
    Ok(i64::from(address.map_err(Fault::host)?.port()).into())
}
