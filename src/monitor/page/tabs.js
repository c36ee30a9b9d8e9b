// A strip of tabs, each of which shows the panel that it controls.

import { find } from "./dom.js";

export class Tabs {
  #tabs;
  /** @type {() => void} */
  onchange = () => {};

  /** @param {string} id */
  constructor(id) {
    this.#tabs = [...find(id).querySelectorAll("button")];
    for (const tab of this.#tabs) {
      tab.setAttribute("role", "tab");
      tab.id = `${this.#panel(tab).id}-tab`;
      this.#panel(tab).setAttribute("role", "tabpanel");
      this.#panel(tab).setAttribute("aria-labelledby", tab.id);
      if (!this.#panel(tab).hasAttribute("tabindex")) this.#panel(tab).tabIndex = -1;
      tab.onclick = () => this.#choose(tab);
      tab.onkeydown = (event) => {
        const index = this.#offered.indexOf(tab);
        const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
        if (next === undefined) return;
        event.preventDefault();
        this.focus(next % this.#offered.length);
      };
    }
    this.#choose(this.#tabs[0]);
  }

  /** @param {string} panelId */
  show(panelId) {
    this.#choose(find(`${panelId}-tab`));
  }

  /** @param {number} index */
  focus(index) {
    const tab = this.#offered.at(index);
    if (!tab) return;
    this.#choose(tab);
    tab.focus();
  }

  get #offered() {
    return this.#tabs.filter((tab) => !tab.hidden);
  }

  /** @param {HTMLElement} tab */
  #panel(tab) {
    return find(tab.getAttribute("aria-controls") ?? "");
  }

  /** @param {HTMLElement} chosen */
  #choose(chosen) {
    for (const tab of this.#tabs) {
      tab.setAttribute("aria-selected", String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      this.#panel(tab).hidden = tab !== chosen;
    }
    this.onchange();
  }
}
