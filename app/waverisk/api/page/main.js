import * as reliability from "./reliability.js";
import * as study from "./study.js";

function showView() {
  const current = location.hash === "#reliability" ? "reliability" : "study";
  for (const name of ["study", "reliability"]) {
    document.querySelector(`#${name}-view`).hidden = name !== current;
    document.querySelector(`nav [href="#${name}"]`).ariaCurrent = name === current ? "page" : null;
  }
}

study.start();
reliability.start();
addEventListener("hashchange", showView);
showView();
