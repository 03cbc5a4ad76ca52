//! Requests, sent by ureq on another thread.

use std::cell::OnceCell;
use std::error::Error;
use std::net::IpAddr;
use std::sync::Arc;

use slug_runtime::host::{Call, Step};
use slug_runtime::{Fault, Value};
use ureq::http::{Request, Response};
use ureq::tls::{PemItem, RootCerts, TlsConfig, parse_pem};
use ureq::{Agent, AsSendBody, Body};

use crate::io::failure;
use crate::support::{Arguments, Outcome, fitting, text_value, without_byte_order_mark};
use crate::sys::variable;

type Failure = Box<dyn Error + Send + Sync>;

pub(super) fn request(call: &mut Call) -> Outcome<Step> {
    let (method, url) = (call.string(0)?.to_uppercase(), call.string(1)?.to_owned());
    let mut request = Request::builder().method(&*method).uri(&url);
    if !call.get(3).is_nil() {
        for (name, value) in call.map(3)?.iter() {
            let name = name.as_symbol().map_or_else(|| name.to_string(), String::from);
            let value = value.to_string();
            if name.contains(['\r', '\n']) || value.contains(['\r', '\n']) {
                return Err(Fault::host(format!("the header {name:?} holds a line break")));
            }
            request = request.header(name, value);
        }
    }
    let body = call.string_or_nil(2)?.unwrap_or_default().to_owned();
    let request = request.body(body).map_err(|error| failure(&url, error))?;
    let has_body = !request.body().is_empty() || ["POST", "PUT", "PATCH"].contains(&&*method);
    let agent = agent(call)?;
    Ok(Step::blocking(
        move || if has_body { send(&agent, request) } else { send(&agent, request.map(drop)) },
        move |_, reply| {
            let (status, body) = reply.map_err(|error| failure(&url, error))?;
            Ok(Step::done(Value::from_iter([i64::from(status).into(), text_value(&body)?])))
        },
    ))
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
        .max_redirects(10)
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

fn send(agent: &Agent, mut request: Request<impl AsSendBody>) -> Result<(u16, String), Failure> {
    // A proxy's own loopback is not this machine's.
    if request.uri().host().is_some_and(is_loopback) {
        request = agent.configure_request(request).proxy(None).build();
    }
    let mut response = agent.run(request)?;
    Ok((response.status().as_u16(), read_text(&mut response)?))
}

fn is_loopback(host: &str) -> bool {
    let address = host.trim_matches(['[', ']']).parse::<IpAddr>();
    host.eq_ignore_ascii_case("localhost") || address.is_ok_and(|address| address.is_loopback())
}

fn read_text(response: &mut Response<Body>) -> Result<String, Failure> {
    use std::io::Read;
    let mut bytes = Vec::new();
    // The limit is on what comes out of decompression.
    let length = response
        .body_mut()
        .as_reader()
        .take(Value::MAX_LENGTH as u64 + 1)
        .read_to_end(&mut bytes)?;
    fitting(length).map_err(std::io::Error::from)?;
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
