//! Where a node listens, and whom it sends to.

use std::io::{self, ErrorKind};
use std::net::{SocketAddr, UdpSocket};

use socket2::{Domain, Socket, Type};

use crate::{Error, Result, Token};

/// Who gets a node's frames.
#[derive(Clone, Debug)]
pub enum Audience {
    /// Each of these, in a datagram of its own.
    Peers(Vec<SocketAddr>),
    /// Whoever is on the network of this broadcast address.
    Broadcast(SocketAddr),
}

/// A node's sockets, and the key to its frames.
pub struct Link {
    /// With the port that was taken.
    pub address: SocketAddr,
    pub(super) token: Option<Token>,
    /// The first also sends.
    sockets: Vec<UdpSocket>,
    pub(super) targets: Vec<SocketAddr>,
    /// The socket to read first, so that a busy one does not starve the other.
    turn: usize,
}

impl Link {
    /// Checks the addresses, and listens.
    pub fn open(listen: SocketAddr, audience: Audience, token: Option<Token>) -> Result<Self> {
        let (mut targets, broadcast) = match audience {
            Audience::Peers(peers) => (peers, None),
            Audience::Broadcast(address) => (vec![address], Some(address)),
        };
        targets.sort_unstable();
        targets.dedup();
        for &target in &targets {
            check_target(listen, target, broadcast.is_some())?;
        }
        let mut all = targets.iter().chain(std::iter::once(&listen));
        if let Some(outside) = all.find(|address| !address.ip().to_canonical().is_loopback())
            && token.is_none()
        {
            let cause = format!("{outside} is beyond loopback, so frames need a shared key");
            return Err(Error::input(cause).help(format!(
                "set {} or give --token-file, the same for each node",
                Token::VARIABLE
            )));
        }
        let listen_on = |address| {
            let bound = bind(address, broadcast.is_some());
            bound.map_err(|cause| Error::failure(format!("cannot listen on {address}: {cause}")))
        };
        let (socket, address) = listen_on(listen)?;
        let mut sockets = vec![socket];
        // On Unix, a socket that is bound to one interface's address gets no broadcasts.
        if let Some(all) = broadcast
            && cfg!(unix)
            && !listen.ip().is_unspecified()
            && listen.ip() != all.ip()
        {
            sockets.push(listen_on(SocketAddr::new(all.ip(), address.port()))?.0);
        }
        // One list of peers can then serve the whole swarm.
        targets.retain(|&target| broadcast.is_some() || target != address);
        Ok(Self {
            address,
            token,
            sockets,
            targets,
            turn: 0,
        })
    }

    /// Sends to every target, and reports those for which the system refused.
    pub(super) fn send(&self, datagram: &[u8], mut refused: impl FnMut(SocketAddr, io::Error)) {
        for &target in &self.targets {
            if let Err(cause) = self.sockets[0].send_to(datagram, target) {
                refused(target, cause);
            }
        }
    }

    /// The length and the source of a datagram that is waiting, if any is.
    pub(super) fn receive(&mut self, buffer: &mut [u8]) -> Result<Option<(usize, SocketAddr)>> {
        for _ in 0..self.sockets.len() {
            self.turn = (self.turn + 1) % self.sockets.len();
            match self.sockets[self.turn].recv_from(buffer) {
                Ok(received) => return Ok(Some(received)),
                Err(cause) if is_passing(&cause) => {}
                Err(cause) => {
                    let cause = format!("cannot receive on {}: {cause}", self.address);
                    return Err(Error::failure(cause));
                }
            }
        }
        Ok(None)
    }
}

/// Some systems report a peer that is down when the socket is next read.
fn is_passing(error: &io::Error) -> bool {
    use ErrorKind::{ConnectionRefused, ConnectionReset, Interrupted, WouldBlock};
    matches!(
        error.kind(),
        WouldBlock | Interrupted | ConnectionReset | ConnectionRefused
    )
}

fn check_target(listen: SocketAddr, target: SocketAddr, is_broadcast: bool) -> Result<()> {
    let complaint = if target.port() == 0 || target.ip().is_unspecified() {
        "is no address to send to".into()
    } else if target.ip().is_multicast() {
        "is a multicast address, and nodes join no groups".into()
    } else if is_broadcast && target.is_ipv6() {
        "is an IPv6 address, and only IPv4 has broadcasts".into()
    } else if target.is_ipv4() != listen.is_ipv4() {
        format!("is of another IP version than {listen}, where the node listens")
    } else {
        return Ok(());
    };
    Err(Error::input(format!("{target} {complaint}")))
}

fn bind(address: SocketAddr, broadcasts: bool) -> io::Result<(UdpSocket, SocketAddr)> {
    let socket = Socket::new(Domain::for_address(address), Type::DGRAM, None)?;
    if broadcasts {
        socket.set_broadcast(true)?;
        // Several nodes on one machine then share the port, and each gets every broadcast.
        socket.set_reuse_address(true)?;
    }
    socket.set_nonblocking(true)?;
    socket.bind(&address.into())?;
    let socket = UdpSocket::from(socket);
    let address = socket.local_addr()?;
    Ok((socket, address))
}
