// Choosing a lesson, a version and a model, and stepping. The address keeps the place.
'use strict';

(() => {
  const byId = id => document.getElementById(id);
  const lessons = JSON.parse(byId('data').textContent);
  const views = {litmus: litmusView, engines: enginesView};
  let place, scene, addressTimer;

  // Any place gives a scene: what does not exist falls back on the lesson's own choice.
  function sceneAt({lesson: name, part: partIndex, version: versionIndex, model, state, step}) {
    const lesson = lessons.find(it => it.name === name) ?? lessons[0];
    const part = lesson.parts[Number(partIndex)] ?? lesson.parts[0];
    const version = part.versions[Number(versionIndex)] ?? part.versions[0];
    const under = wanted => version.trials.find(it => it.model === wanted);
    const trial = under(model) ?? under(part.model) ?? version.trials[0];
    const view = views[part.kind], execution = view.executionOf(trial, Number(state));
    return {lesson, part, version, trial, view, execution,
            step: Math.max(0, Math.min(Math.trunc(step) || 0, execution.steps.length))};
  }

  function fill(id, ...children) {
    byId(id).replaceChildren();
    filled(byId(id), {}, children);
  }

  function drawSwitches() {
    const {lesson, part, version, trial, view} = scene;
    const here = {lesson: lesson.name, part: lesson.parts.indexOf(part)};
    // A fix that is only a model has no other; choosing one goes back to the program as written.
    const isModel = version.trials.length === 1;
    const base = isModel ? part.versions[0] : version;
    fill('lessons', lessons.length > 1 && lessons.map((it, index) => filled(
        choice(`lesson-${it.name}`, it === lesson, () => go({lesson: it.name}),
               `${index + 1} ${it.name}`),
        {title: it.summary}, [])));
    fill('parts', lesson.parts.length === 1 ? html('h1', '', part.title) : lesson.parts.map(
        (it, index) => choice(`part-${index}`, it === part, () => go({...here, part: index}),
                              it.title)));
    fill('story', part.story);
    fill('versions', html('span', 'label', 'Program'), part.versions.map(
        (it, index) => choice(`version-${index}`, it === version,
                              () => go({...here, version: index,
                                        model: isModel ? part.model : trial.model}),
                              it.label)));
    fill('models', html('span', 'label', view.modelsLabel), part.models.map((it, index) => filled(
        choice(`model-${it.name}`, it.name === trial.model,
               () => go({...here, version: part.versions.indexOf(base), model: it.name}),
               it.name, view.mark(base.trials[index])),
        {title: it.meaning}, [])));
    fill('findings', view.findings(scene, state => go({...place, state, step: 0})));
    document.title = `${part.title} – pimrt`;
  }

  function drawStep() {
    const {view, execution, step} = scene;
    fill('stage', view.stage(scene));
    fill('caption', view.caption(scene));
    fill('position', `Step ${step} of ${execution.steps.length}`);
    byId('restart').disabled = byId('back').disabled = step === 0;
    byId('forward').disabled = step === execution.steps.length;
  }

  // The largest type in which every step fits, so that nothing changes size while stepping.
  function fitStage() {
    const stage = byId('stage'), steps = [...Array(scene.execution.steps.length + 1).keys()];
    const overflows = node => node.scrollWidth > node.clientWidth + 1 ||
                              node.scrollHeight > node.clientHeight + 1;
    let percent = 150;
    for (const step of steps) {
      fill('stage', scene.view.stage({...scene, step}));
      do
        stage.style.fontSize = `${percent}%`;
      while ([stage, ...stage.querySelectorAll('.core, .wire, .agent')].some(overflows) &&
             percent > 75 && (percent -= 5));
    }
  }

  function go(wanted) {
    const focused = document.activeElement.id, last = scene;
    scene = sceneAt(wanted);
    place = {...wanted, step: scene.step};
    if (scene.execution !== last?.execution) {
      drawSwitches();
      fitStage();
    }
    drawStep();
    if (focused)
      byId(focused)?.focus();
    // Browsers object to a change of address for each repeat of a held key.
    clearTimeout(addressTimer);
    addressTimer = setTimeout(
        () => history.replaceState(null, '', `#${new URLSearchParams(place)}`), 400);
  }

  const stepTo = step => step !== scene.step && go({...place, step});
  const follow = url => go(Object.fromEntries(new URLSearchParams(new URL(url).hash.slice(1))));

  // A presenter's remote control sends the page keys.
  const keys = {
    ArrowRight: () => scene.step + 1, PageDown: () => scene.step + 1,
    ArrowLeft: () => scene.step - 1, PageUp: () => scene.step - 1,
    Home: () => 0, End: () => scene.execution.steps.length,
  };
  document.addEventListener('keydown', event => {
    if (keys[event.key] && !event.altKey && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      stepTo(keys[event.key]());
    }
  });
  byId('restart').addEventListener('click', () => stepTo(0));
  byId('back').addEventListener('click', () => stepTo(scene.step - 1));
  byId('forward').addEventListener('click', () => stepTo(scene.step + 1));
  window.addEventListener('hashchange', event => follow(event.newURL));
  window.addEventListener('resize', () => {
    fitStage();
    drawStep();
  });
  follow(location.href);
})();
