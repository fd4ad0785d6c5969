//! What an app's class or method is to the framework, by its supertypes.

use std::rc::Rc;

use super::classes::{Class, Jvm};
use super::packet::{Answer, Id, Location};
use crate::trace::java::OBJECT;

impl Jvm<'_> {
    /// The names of all superclasses and interfaces but `Object`.
    pub fn supertype_names(&mut self, class: Id) -> Answer<Vec<String>> {
        let mut names = Vec::new();
        for &id in self.supertypes(class)?.iter().skip(1) {
            names.push(self.class(id)?.name.clone());
        }
        names.retain(|name| name != OBJECT);
        Ok(names)
    }

    /// The most precise supertype that is the framework's, other than `Object` or a marker
    /// interface; or else the class.
    pub fn framework_type(&mut self, class: Id) -> Answer<Rc<Class>> {
        let own = self.class(class)?;
        if own.is_app {
            for &id in self.supertypes(class)?.iter() {
                let candidate = self.class(id)?;
                if !candidate.is_app && candidate.name != OBJECT && !self.is_marker(id)? {
                    return Ok(candidate);
                }
            }
        }
        Ok(own)
    }

    /// Whether a type has no instance methods, own or inherited. A class has its constructor.
    fn is_marker(&mut self, class: Id) -> Answer<bool> {
        for &id in self.supertypes(class)?.iter() {
            if self.class(id)?.name != OBJECT
                && self.methods(id)?.iter().any(|method| !method.is_static())
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The most general framework type that declares what the app's method at `at` overrides. The
    /// receiver's class decides, as it can implement an interface with a method that it inherits.
    pub fn declarer(&mut self, at: Location, receiver_class: Id) -> Answer<Rc<Class>> {
        let (method, own) = (self.method(at)?, self.class(at.class)?);
        if method.is_static() {
            return Ok(own);
        }
        if method.is_virtual() {
            for &id in self.supertypes(receiver_class)?.iter().rev() {
                let candidate = self.class(id)?;
                let is_near = candidate.package() == own.package();
                if !candidate.is_app
                    && self.methods(id)?.iter().any(|other| {
                        (&other.name, &other.descriptor) == (&method.name, &method.descriptor)
                            && other.is_virtual()
                            && (is_near || other.is_seen_outside_package())
                    })
                {
                    return Ok(candidate);
                }
            }
        }
        self.framework_type(at.class)
    }
}
