//! Requests, sent by ureq on another thread.

use std::cell::OnceCell;
use std::error::Error;

use std::net::IpAddr;
use std::sync::Arc;

use percent_encoding::{AsciiSet, percent_encode};
use slug_runtime::host::{Call, Step};
use slug_runtime::{Fault, Value};
use ureq::http::header::{AUTHORIZATION, CONTENT_LENGTH, CONTENT_TYPE, COOKIE, HOST, LOCATION};
use ureq::http::{HeaderName, HeaderValue, Method, Request, Response, Uri};
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Agent, AsSendBody, Body};

use crate::io::failure;
use crate::support::{Arguments, Outcome, read_fitting, text_value, without_byte_order_mark};
use crate::sys::variable;

type Failure = Box<dyn Error + Send + Sync>;

const MAX_REDIRECTS: usize = 10;

pub(super) fn request(call: &mut Call) -> Outcome<Step> {
    let (method, url) = (call.string(0)?.to_uppercase(), call.string(1)?.to_owned());
    let body = call.string_or_nil(2)?.unwrap_or_default().to_owned();
    let request = Request::builder().method(&*method).uri(escape(url.as_bytes())).body(body);
    let mut request = request.map_err(|error| failure(&format!("{method} {url}"), error))?;
    if !call.get(3).is_nil() {
        for (name, value) in call.map(3)?.iter() {
            let (name, value) = header(name, value)?;
            request.headers_mut().append(name, value);
        }
    }
    let agent = agent(call)?;
    Ok(Step::blocking(
        move || follow(&agent, request),
        move |_, reply| {
            let (status, body) = reply.map_err(|error| failure(&url, error))?;
            Ok(Step::done(Value::from_iter([i64::from(status).into(), text_value(&body)?])))
        },
    ))
}

/// Escapes what a browser would, such as spaces and letters beyond ASCII.
fn escape(url: &[u8]) -> String {
    const UNFIT: &AsciiSet = &AsciiSet::EMPTY.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`');
    percent_encode(url, UNFIT).to_string()
}

fn header(name: &Value, value: &Value) -> Outcome<(HeaderName, HeaderValue)> {
    let name = name.as_symbol().map_or_else(|| name.to_string(), String::from);
    let value = value.to_string();
    let refuse = |problem| Fault::host(format!("the header {name:?} {problem}"));
    if name.contains(['\r', '\n']) || value.contains(['\r', '\n']) {
        return Err(refuse("holds a line break"));
    }
    let name = name.parse().map_err(|_| refuse("has a character that a name cannot"))?;
    let value = HeaderValue::from_bytes(value.as_bytes());
    Ok((name, value.map_err(|_| refuse("holds a control character"))?))
}

/// One for the whole run, since it keeps connections open.
fn agent(call: &Call) -> Outcome<Agent> {
    let shared = call.state::<OnceCell<Agent>>();
    if let Some(agent) = shared.get() {
        return Ok(agent.clone());
    }
    let roots = match variable(call, "SSL_CERT_FILE").filter(|path| !path.is_empty()) {
        Some(path) => {
            certificates(&path).map_err(|error| failure(&format!("SSL_CERT_FILE {path}"), error))?
        }
        None => RootCerts::WebPki,
    };
    #[expect(deprecated, reason = "ring lacks post-quantum key exchange, but is much the lighter")]
    let tls = TlsConfig::builder()
        .unversioned_rustls_crypto_provider(Arc::new(rustls::crypto::ring::default_provider()))
        .root_certs(roots);
    let config = Agent::config_builder()
        .http_status_as_error(false)
        .allow_non_standard_methods(true)
        .max_redirects(0)
        .user_agent(concat!("slug/", env!("CARGO_PKG_VERSION")))
        .tls_config(tls.build());
    Ok(shared.get_or_init(|| config.build().into()).clone())
}

fn certificates(path: &str) -> Result<RootCerts, Failure> {
    let mut certificates = Vec::new();
    for item in parse_pem(&std::fs::read(path)?) {
        if let PemItem::Certificate(certificate) = item? {
            certificates.push(certificate);
        }
    }
    Ok(certificates.into())
}

/// Redirects are followed here, since ureq cannot send a body again after a 307 or 308.
fn follow(agent: &Agent, mut request: Request<String>) -> Result<(u16, String), Failure> {
    for _ in 0..=MAX_REDIRECTS {
        let needs_body = [Method::POST, Method::PUT, Method::PATCH].contains(request.method());
        let mut response = if needs_body || !request.body().is_empty() {
            send(agent, request.clone())?
        } else {
            send(agent, request.clone().map(drop))?
        };
        let status = response.status().as_u16();
        let (301..=303 | 307 | 308, Some(location)) = (status, response.headers().get(LOCATION))
        else {
            return Ok((status, read_text(&mut response)?));
        };
        let next: Uri = resolve(request.uri(), &escape(location.as_bytes())).parse()?;
        // What identifies the caller or the host is for the first origin alone.
        if (next.scheme(), next.authority()) != (request.uri().scheme(), request.uri().authority())
        {
            for name in [AUTHORIZATION, COOKIE, HOST] {
                request.headers_mut().remove(name);
            }
        }
        if status <= 303 && request.method() != Method::HEAD {
            *request.method_mut() = Method::GET;
            request.body_mut().clear();
            for name in [CONTENT_LENGTH, CONTENT_TYPE] {
                request.headers_mut().remove(name);
            }
        }
        *request.uri_mut() = next;
    }
    Err(format!("it redirects more than {MAX_REDIRECTS} times").into())
}

/// The URL that a `Location` header stands for.
fn resolve(base: &Uri, location: &str) -> String {
    let scheme = base.scheme_str().unwrap_or_default();
    let origin = format!("{scheme}://{}", base.authority().map_or("", |host| host.as_str()));
    let first_part = location.split(['/', '?', '#']).next().unwrap_or_default();
    match location.as_bytes() {
        _ if first_part.contains(':') => location.into(),
        [b'/', b'/', ..] => format!("{scheme}:{location}"),
        [b'/', ..] => origin + location,
        [] | [b'?' | b'#', ..] => origin + base.path() + location,
        _ => {
            let mut folder = base.path().rsplit_once('/').unwrap_or_default().0;
            let mut rest = location.trim_start_matches("./");
            while let Some(after) = rest.strip_prefix("../") {
                (folder, rest) = (folder.rsplit_once('/').unwrap_or_default().0, after);
            }
            format!("{origin}{folder}/{rest}")
        }
    }
}

fn send(
    agent: &Agent,
    mut request: Request<impl AsSendBody>,
) -> Result<Response<Body>, ureq::Error> {
    // A proxy's own loopback is not this machine's.
    if request.uri().host().is_some_and(is_loopback) {
        request = agent.configure_request(request).proxy(None).build();
    }
    agent.run(request)
}

fn is_loopback(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host.eq_ignore_ascii_case("localhost") || address.is_ok_and(|address| address.is_loopback())
}

fn read_text(response: &mut Response<Body>) -> Result<String, Failure> {
    // The limit is on what comes out of decompression.
    let bytes = read_fitting(response.body_mut().as_reader())?;
    let charset = response.body().charset().unwrap_or_default().trim_matches('"');
    if ["iso-8859-1", "latin1"].iter().any(|name| name.eq_ignore_ascii_case(charset)) {
        return Ok(bytes.into_iter().map(char::from).collect());
    }
    match str::from_utf8(&bytes) {
        Ok(text) => Ok(without_byte_order_mark(text).into()),
        Err(bad) => {
            Err(format!("the body's byte at offset {} is not UTF-8", bad.valid_up_to()).into())
        }
    }
}

#[cfg(test)]
mod tests {
    /// From RFC 3986, section 5.4.1.
    #[test]
    fn a_location_may_be_relative() {
        let base = "http://a/b/c/d;p?q".parse().unwrap();
        for (location, url) in [
            ("https://g/h", "https://g/h"),
            ("//g", "http://g"),
            ("/g", "http://a/g"),
            ("?y", "http://a/b/c/d;p?y"),
            ("./g", "http://a/b/c/g"),
            ("../g", "http://a/b/g"),
            ("../../../g", "http://a/g"),
        ] {
            assert_eq!(super::resolve(&base, location), url);
        }
    }
}
