mod planted;
mod programs;

use crate::base::progress::Progress;
use crate::mine::{Harvest, Method, Settings};
use crate::testing::planted::material_of;

fn harvest(texts: &[String], all: bool) -> Harvest {
    let settings = Settings { all, ..Settings::DEFAULT };
    material_of(texts).mine(None, &[Method::Fit], &settings, &Progress::default())
}
