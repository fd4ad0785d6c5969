//! Where a Maven or Gradle project puts its main classes.

use std::fmt;
use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use crate::base::text::count;

const MAVEN_FILES: &[&str] = &["pom.xml"];
const GRADLE_FILES: &[&str] =
    &["build.gradle", "build.gradle.kts", "settings.gradle", "settings.gradle.kts"];
/// These hold no modules. `buildSrc` is code of the build itself.
const NOT_MODULES: &[&str] = &["src", "target", "build", "buildSrc", "node_modules"];
const DEEPEST_MODULE: usize = 6;

/// Below a module's folder. The agent expands each `*`, once the build has made what it matches.
const MAVEN_CLASSES: &[&str] = &["target/classes"];
const GRADLE_CLASSES: &[&str] = &["build/classes/*/main", "build/classes/kotlin/jvm/main"];
/// The Android plugin has a folder for each variant. Those of tests end in `Test`.
const ANDROID_CLASSES: &[&str] = &[
    "build/intermediates/javac/VARIANT/classes",
    "build/intermediates/javac/VARIANT/*/classes",
    "build/intermediates/built_in_kotlinc/VARIANT/*/classes",
    "build/tmp/kotlin-classes/VARIANT",
];
const ANDROID_VARIANTS: &[&str] = &["debug", "*Debug", "release", "*Release"];

pub struct Project {
    maven_modules: Vec<PathBuf>,
    gradle_modules: Vec<PathBuf>,
}

fn has_any(folder: &Path, names: &[&str]) -> bool {
    names.iter().any(|name| folder.join(name).is_file())
}

impl Project {
    /// `None` if `root` has no build file.
    pub fn at(root: &Path) -> Option<Self> {
        let (is_maven, is_gradle) = (has_any(root, MAVEN_FILES), has_any(root, GRADLE_FILES));
        if !is_maven && !is_gradle {
            return None;
        }
        let may_hold_modules = |entry: &DirEntry| {
            let name = entry.file_name().to_string_lossy();
            let is_passed_over = name.starts_with('.') || NOT_MODULES.contains(&&*name);
            entry.depth() == 0 || (entry.file_type().is_dir() && !is_passed_over)
        };
        let walk = WalkDir::new(root).max_depth(DEEPEST_MODULE).sort_by_file_name().into_iter();
        let mut project = Self { maven_modules: Vec::new(), gradle_modules: Vec::new() };
        for folder in walk.filter_entry(may_hold_modules).flatten().map(DirEntry::into_path) {
            if is_maven && has_any(&folder, MAVEN_FILES) {
                project.maven_modules.push(folder.clone());
            }
            // A Gradle module may be set up by its parent, or name its build file after itself.
            if is_gradle && (has_any(&folder, GRADLE_FILES) || folder.join("src").is_dir()) {
                project.gradle_modules.push(folder);
            }
        }
        Some(project)
    }

    pub(super) fn class_folders(&self) -> Vec<PathBuf> {
        let android = ANDROID_CLASSES.iter().flat_map(|path| {
            ANDROID_VARIANTS.iter().map(|variant| path.replace("VARIANT", variant))
        });
        let gradle: Vec<_> =
            GRADLE_CLASSES.iter().map(|&path| path.to_owned()).chain(android).collect();
        let of_maven = self
            .maven_modules
            .iter()
            .flat_map(|module| MAVEN_CLASSES.iter().map(|path| module.join(path)));
        let of_gradle = self
            .gradle_modules
            .iter()
            .flat_map(|module| gradle.iter().map(|path| module.join(path)));
        of_maven.chain(of_gradle).collect()
    }
}

impl fmt::Display for Project {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (maven, gradle) = (self.maven_modules.len(), self.gradle_modules.len());
        let tool = match (maven, gradle) {
            (_, 0) => "Maven",
            (0, _) => "Gradle",
            _ => "Maven and Gradle",
        };
        write!(f, "the {tool} project in this folder")?;
        match maven.max(gradle) - 1 {
            0 => Ok(()),
            modules => write!(f, " and its {}", count(modules, "module")),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn project_of(files: &[&str]) -> Option<(String, Vec<String>)> {
        let root = tempfile::tempdir().unwrap();
        for file in files.iter().map(|file| root.path().join(file)) {
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, "").unwrap();
        }
        let project = Project::at(root.path())?;
        let relative =
            |path: PathBuf| path.strip_prefix(root.path()).unwrap().display().to_string();
        Some((project.to_string(), project.class_folders().into_iter().map(relative).collect()))
    }

    #[test]
    fn maven_modules_are_found_but_not_fixtures() {
        let files = ["pom.xml", "libs/core/pom.xml", "src/it/pom.xml", "target/copy/pom.xml"];
        let (name, folders) = project_of(&files).unwrap();
        assert_eq!(name, "the Maven project in this folder and its 1 module");
        assert_eq!(folders, ["target/classes", "libs/core/target/classes"]);
        assert_eq!(project_of(&["sub/pom.xml"]), None);
    }

    #[test]
    fn gradle_modules_need_no_build_file() {
        let files = ["settings.gradle.kts", "app/src/main/A.kt", "buildSrc/build.gradle"];
        let (_, folders) = project_of(&files).unwrap();
        for wanted in ["app/build/classes/*/main", "app/build/tmp/kotlin-classes/*Debug"] {
            assert!(folders.iter().any(|folder| folder == wanted), "{wanted}");
        }
        assert!(!folders.iter().any(|folder| folder.starts_with("buildSrc")));
    }
}
