//! What `--nats` names: addresses, which may be shown, and a login, which may not.

/// The addresses in some lists of URLs, and the first login among them.
pub(super) fn split(lists: &[String]) -> (Vec<String>, Option<&str>) {
    let (mut addresses, mut login) = (Vec::new(), None);
    for url in lists.iter().flat_map(|list| split_at_schemes(list)) {
        let (hosts, own_login) = split_login(url);
        addresses.extend(hosts.split(',').map(|host| host.trim().to_owned()));
        login = login.or(own_login);
    }
    (addresses, login)
}

/// Any other comma before an `@` is part of a password.
fn split_at_schemes(list: &str) -> Vec<&str> {
    let (mut urls, mut start) = (Vec::new(), 0);
    for (comma, _) in list.match_indices(',') {
        let next = list[comma + 1..].trim_start();
        if next.starts_with("nats://") || next.starts_with("tls://") {
            urls.push(&list[start..comma]);
            start = list.len() - next.len();
        }
    }
    urls.push(&list[start..]);
    urls
}

/// Splits at the last `@`. A URL parser would take part of a password with a `/` for the host.
fn split_login(url: &str) -> (String, Option<&str>) {
    let Some((before, host)) = url.rsplit_once('@') else {
        return (url.into(), None);
    };
    match before.split_once("://") {
        Some((scheme, login)) if !scheme.contains(':') => {
            (format!("{scheme}://{host}"), Some(login))
        }
        _ => (host.into(), Some(before)),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_part_of_a_password_stays_in_the_addresses() {
        for (list, addresses, login) in [
            (
                "tls://me:12/3#@4@host:1",
                "tls://host:1",
                Some("me:12/3#@4"),
            ),
            ("me:a://b@host", "host", Some("me:a://b")),
            ("nats://host", "nats://host", None),
            ("nats://me:a,b@one,two", "nats://one two", Some("me:a,b")),
            (
                "tls://one, tls://me:a@two",
                "tls://one tls://two",
                Some("me:a"),
            ),
        ] {
            let lists = [list.to_owned()];
            let found = super::split(&lists);
            assert_eq!((found.0.join(" ").as_str(), found.1), (addresses, login));
        }
    }
}
