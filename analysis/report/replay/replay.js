// Plays the replay: it puts one frame's value of each track in its place. See tracks.py.
{
  const root = document.querySelector(".replay");
  const find = (selector) => root.querySelector(selector);
  const tracks = JSON.parse(find("script").textContent);
  const [slider, play, jump] = ["input", ".play", ".jump"].map(find);
  const last = Number(slider.max);
  const calm = matchMedia("(prefers-reduced-motion: reduce)");

  const setters = {
    text: (element, value) => (element.textContent = value),
    size: (element, value) => element.style.setProperty("--size", `${value}%`),
    state: (element, value) => (element.dataset.is = value),
    time: (element, value) => (element.dateTime = value),
  };
  const bindings = Object.entries(setters).flatMap(([kind, set]) =>
    [...root.querySelectorAll(`[data-${kind}]`)].map((element) => [
      element,
      set,
      tracks[element.dataset[kind]],
    ]),
  );

  let frame = Number(slider.value);
  let timer = null;
  let touched = false; // until then the still is shown, and playing begins at the start

  function show(wanted) {
    const next = Math.min(Math.max(wanted, 0), last);
    for (const [element, set, values] of bindings) {
      if (values[next] !== values[frame]) set(element, values[next]);
    }
    slider.value = frame = next;
    slider.setAttribute("aria-valuetext", find(".now").textContent);
    touched = true;
  }

  function pause() {
    clearInterval(timer);
    timer = null;
    play.textContent = "Play";
    root.classList.remove("playing");
  }

  function toggle() {
    if (timer !== null) return pause();
    if (!touched || frame === last) show(0);
    // With reduced motion it is a slide show: nothing glides, and each picture stays a while.
    const [stride, milliseconds] = calm.matches ? [8, 1000] : [1, 125];
    timer = setInterval(() => {
      show(frame + stride);
      if (frame === last) pause();
    }, milliseconds);
    play.textContent = "Pause";
    root.classList.add("playing");
  }

  function goTo(wanted) {
    pause();
    show(wanted);
  }

  const keys = {
    " ": toggle,
    ArrowLeft: () => goTo(frame - 1),
    ArrowRight: () => goTo(frame + 1),
    Home: () => goTo(0),
    End: () => goTo(last),
    d: jump && (() => goTo(Number(jump.value))),
  };
  root.addEventListener("keydown", (event) => {
    const act = keys[event.key === "D" ? "d" : event.key];
    const pressesButton = event.key === " " && event.target.matches("button");
    if (!act || pressesButton || event.ctrlKey || event.altKey || event.metaKey) return;
    event.preventDefault();
    act();
  });
  play.addEventListener("click", toggle);
  jump?.addEventListener("click", keys.d);
  slider.addEventListener("input", () => goTo(Number(slider.value)));
  addEventListener("beforeprint", pause);
  for (const control of root.querySelectorAll("[hidden]")) control.hidden = false;
}
