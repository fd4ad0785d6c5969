//! A class's constant pool, which tells what its instructions refer to.

use super::packet::{Answer, Data, Fault, Tagged};

enum Constant {
    Utf8(String),
    Number(Tagged),
    /// The index of its name.
    Class(u16),
    /// The index of its characters.
    Text(u16),
    /// A member's class and `NameAndType`, or the name and the type in one of those.
    Pair(u16, u16),
    Other,
}

/// A field or a method, as an instruction names it.
pub struct Member<'a> {
    /// As in `java/lang/Object`; empty for `invokedynamic`.
    pub class: &'a str,
    pub name: &'a str,
    pub descriptor: &'a str,
}

pub struct Constants(Vec<Constant>);

impl Constants {
    pub fn parse(mut data: Data) -> Answer<Self> {
        let (count, _bytes) = (data.int()? as usize, data.int()?);
        let mut pool = vec![Constant::Other];
        while pool.len() < count {
            let kind = data.byte()?;
            let mut index = || data.number(2).map(|index| index as u16);
            pool.push(match kind {
                1 => {
                    let length = index()?;
                    Constant::Utf8(String::from_utf8_lossy(data.take(length.into())?).into_owned())
                }
                3 => Constant::Number(Tagged { tag: b'I', bits: data.number(4)? }),
                4 => Constant::Number(Tagged { tag: b'F', bits: data.number(4)? }),
                5 => Constant::Number(Tagged { tag: b'J', bits: data.number(8)? }),
                6 => Constant::Number(Tagged { tag: b'D', bits: data.number(8)? }),
                7 => Constant::Class(index()?),
                8 => Constant::Text(index()?),
                9..=12 => Constant::Pair(index()?, index()?),
                // A dynamic constant or call site has a bootstrap method in place of a class.
                17 | 18 => Constant::Pair(index().map(|_| 0)?, index()?),
                15 => data.take(3).map(|_| Constant::Other)?,
                16 | 19 | 20 => index().map(|_| Constant::Other)?,
                _ => return Err(Fault::Garbled("a constant is of no known kind")),
            });
            // A long or a double takes two places.
            pool.extend(matches!(kind, 5 | 6).then_some(Constant::Other));
        }
        Ok(Self(pool))
    }

    fn get(&self, index: u16) -> &Constant {
        self.0.get(usize::from(index)).unwrap_or(&Constant::Other)
    }

    fn utf8(&self, index: u16) -> Option<&str> {
        if let Constant::Utf8(text) = self.get(index) { Some(text) } else { None }
    }

    pub fn number(&self, index: u16) -> Option<Tagged> {
        if let Constant::Number(number) = self.get(index) { Some(*number) } else { None }
    }

    pub fn text(&self, index: u16) -> Option<&str> {
        if let Constant::Text(text) = self.get(index) { self.utf8(*text) } else { None }
    }

    pub fn member(&self, index: u16) -> Option<Member<'_>> {
        let &Constant::Pair(class, rest) = self.get(index) else { return None };
        let &Constant::Pair(name, descriptor) = self.get(rest) else { return None };
        let class =
            if let Constant::Class(name) = self.get(class) { self.utf8(*name)? } else { "" };
        Some(Member { class, name: self.utf8(name)?, descriptor: self.utf8(descriptor)? })
    }
}
