//! Keeps users' text as text in spreadsheets and terminals.

use std::borrow::Cow;

/// A CSV field that no spreadsheet evaluates.
///
/// An apostrophe goes before a formula, and before another apostrophe so that it can be undone.
pub(crate) fn cell(text: &str) -> Cow<'_, str> {
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if formula || text.starts_with(['\t', '\r', '\'']) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// One line in which nothing can steer a terminal. The escapes are also JSON's.
pub(crate) fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(steers_terminal) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        if steers_terminal(character) {
            shown += &format!("\\u{:04x}", u32::from(character));
        } else {
            shown.push(character);
        }
    }
    shown.into()
}

/// Control characters, and those that reverse the direction of the text after them.
fn steers_terminal(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_formulas_and_apostrophes_are_marked_as_text() {
        for text in ["=1+1", "+1", "-A1", "@SUM(A1)", "  =1", "\tx", "\rx", "'=1"] {
            assert_eq!(cell(text), format!("'{text}"));
        }
        assert_eq!(cell("m3-101"), "m3-101");
    }

    #[test]
    fn control_characters_are_spelled_out() {
        assert_eq!(
            printable("é\x1b\n\u{9b}\u{202e}"),
            r"é\u001b\u000a\u009b\u202e"
        );
    }
}
