import { calculationView } from "./calculation.js";
import { asCurl, asPython } from "./code.js";
import { reliabilityView } from "./reliability.js";
import { studyView } from "./study.js";
import { clearErrors, showErrors } from "./view.js";
import { readWork, saveWork } from "./work.js";

const find = (selector) => document.querySelector(selector);
// Each view has its `form`, its `request()`, `save()` and `open(work)`, and `enter()` for when it is shown.
const VIEWS = {
  study: studyView(),
  basis: calculationView(find("#basis-view"), "design-basis"),
  breakwater: calculationView(find("#breakwater-view"), "breakwater/studies"),
  reliability: reliabilityView(),
  calculations: calculationView(find("#calculations-view")),
};
const current = () => (Object.hasOwn(VIEWS, location.hash.slice(1)) ? location.hash.slice(1) : "study");

// Whatever goes wrong is told in the form that is in sight.
const reported = (action) => async () => {
  try {
    await action();
  } catch (error) {
    clearErrors(VIEWS[current()].form);
    showErrors(VIEWS[current()].form, error);
  }
};

function showView() {
  for (const name of Object.keys(VIEWS)) {
    find(`#${name}-view`).hidden = name !== current();
    find(`nav [href="#${name}"]`).ariaCurrent = name === current() ? "page" : null;
  }
  return VIEWS[current()].enter();
}

find("#save").onclick = reported(() => saveWork(current(), VIEWS[current()].save()));
find("#open").onclick = () => find("#work-file").click();
find("#work-file").onchange = reported(async () => {
  const [file] = find("#work-file").files;
  find("#work-file").value = "";
  const work = await readWork(file);
  history.pushState(null, "", `#${work.view}`);
  await showView();
  await VIEWS[current()].open(work);
});
find("#show-code").onclick = reported(() => {
  const request = VIEWS[current()].request();
  find("#curl").textContent = asCurl(request);
  find("#python").textContent = asPython(request);
  find("#code").showModal();
});
addEventListener("hashchange", reported(showView));
reported(showView)();
