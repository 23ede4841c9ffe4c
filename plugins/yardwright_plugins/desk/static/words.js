// The page's settings, its language and its clock.

import { button } from "./dom.js";

/** @type {Settings} */
export const settings = JSON.parse(document.getElementById("settings")?.textContent ?? "{}");

/** As in Python. pages.py finds the phrases, so each must be written out in its call. @param {string} english @param {...unknown} values */
export function say(english, ...values) {
  let next = 0;
  return (settings.words[english] ?? english).replace(/\{(\d*)\}/g, (_, place) => String(values[place === "" ? next++ : +place]));
}

/** @param {View} view @param {number} minute */
export function clock(view, minute) {
  const whole = (view.start ?? 0) + Math.round(minute), days = Math.floor(whole / 1440), rest = whole - 1440 * days;
  return [Math.floor(rest / 60), rest % 60].map((part) => String(part).padStart(2, "0")).join(":") + (days > 0 ? `+${days}` : "");
}

/** @param {string} name */
export const engineName = (name) => name || say("Engine");
/** @param {BriefStep} step */
export const move = (step) => (step.do === "pick" ? "+" : step.do === "drop" ? "−" : step.do === "run" ? "→" : ` ${step.service} `);
/** Such as `P1+3`. @param {BriefStep} step */
export const short = (step) => (step.do === "run" ? `→ ${step.track}` : `${step.track}${move(step)}${step.wagons.length}`);

export function languageButton() {
  const [lang, name] = settings.lang === "zh" ? ["en", "English"] : ["zh", "中文"];
  return button(name, () => {
    document.cookie = `yardwright-lang=${lang}; max-age=31536000; path=/; samesite=strict`;
    const address = new URL(location.href);
    address.searchParams.delete("lang");
    location.replace(address);
  }, { lang });
}
