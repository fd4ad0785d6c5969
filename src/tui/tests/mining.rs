use super::Explorer;

fn tasks() -> String {
    format!(
        "type T\n{}",
        "slice t\n ci this.start()\n evt this.tick()\n evt this.tick()\n evt this.done()\n"
            .repeat(20)
    )
}

#[test]
fn candidates_arrive_in_triage_and_are_saved_with_their_verdicts() {
    let folder = tempfile::tempdir().unwrap();
    let (slices, saved) = (folder.path().join("t.slices"), folder.path().join("t.rules"));
    std::fs::write(&slices, tasks()).unwrap();
    let mut explorer = Explorer::at_paths(std::slice::from_ref(&slices));
    explorer.keys("m").shows("Mining T").keys("]").shows("step 2/4");
    explorer.finish_work().shows("candidates for T").keys("2").shows("start() enables tick()");
    explorer.keys("aG`Enter`").shows("not saving");
    explorer
        .keys(&format!("W`Ctrl-u`{}`Enter`", slices.display()))
        .shows("inputs are never written");
    explorer.keys(&format!("`Ctrl-u`{}`Enter`", saved.display())).shows("Saved").keys("r");
    explorer.keys(&format!("W`Ctrl-u`{}`Enter`", saved.display())).shows("Enter again replaces it");
    Explorer::at_paths(&[slices, saved]).shows("20 sound").shows("2 of ");
}

#[test]
fn mining_can_be_cancelled() {
    Explorer::of(&[&tasks()]).keys("m`Esc`").shows("cancelled").finish_work().lacks("triaged");
}

#[test]
fn too_little_data_is_said() {
    Explorer::samples().keys("m").finish_work().shows("Too little data (4 slices)");
}

#[test]
fn a_rule_across_two_objects_keeps_its_role_when_it_is_saved() {
    let folder = tempfile::tempdir().unwrap();
    let (trace, saved) = (folder.path().join("t.jsonl"), folder.path().join("t.rules"));
    let run = "ci l:Bag.walk() = i:Walk\nci i:Walk.step()\nci i:Walk.look()\nci l:Bag.clear()\nci i:Walk.step() !Changed";
    std::fs::write(&trace, crate::testing::sketch::jsonl(run)).unwrap();
    let mut explorer = Explorer::at_paths(std::slice::from_ref(&trace));
    explorer.keys("3gjm").finish_work().shows("candidates for Walk").shows("1 violation");
    explorer.keys(&format!("W`Ctrl-u`{}`Enter`", saved.display())).shows("Saved");
    let text = std::fs::read_to_string(&saved).unwrap();
    assert!(text.contains("role source from ci source.walk() = this"), "{text}");
    Explorer::at_paths(&[trace, saved]).shows("1 violation");
}
