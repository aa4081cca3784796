// Clicks through the pages of pimrt demo. Usage: node demo.js PIMRT FOLDER
// It leaves the pages and a screenshot of each part at each size in FOLDER.
'use strict';
const assert = require('node:assert/strict');
const {execFileSync} = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const {pathToFileURL} = require('node:url');
const {keys, withBrowser} = require('./webdriver.js');

const [pimrt, folder] = process.argv.slice(2).map(name => path.resolve(name));
const sizes = [[1024, 768], [1366, 768], [1920, 1080]];

function pageOf(...lesson) {
  const file = path.join(folder, `${lesson[0] ?? 'all'}.html`);
  execFileSync(pimrt, ['demo', ...lesson, '--html', file]);
  return pathToFileURL(file).href;
}

const textsOf = (browser, selector) => browser.run(
    selector => [...document.querySelectorAll(selector)].map(node => node.textContent), selector);
const idsOf = (browser, selector) => browser.run(
    selector => [...document.querySelectorAll(selector)].map(node => `#${node.id}`), selector);

async function shows(browser, selector, pattern) {
  assert.match((await textsOf(browser, selector)).join(' | '), pattern, selector);
}

async function stepsForwardAndBack(browser) {
  await shows(browser, '.memory', /data=0flag=0/);
  await browser.click('#forward');
  await shows(browser, '.memory', /data=0flag=1/);
  await shows(browser, '.overtaken code', /^MOV \[data\],\$1$/);
  await shows(browser, '.core:first-child .access', /^MOV \[data\],\$1may go$/);
  await browser.press(keys.right);
  await shows(browser, '#caption', /P1: .* reads flag=1/);
  await browser.press(keys.left);
  await browser.click('#back');
  await browser.press(keys.left);
  await shows(browser, '#position', /Step 0 of 4/);
  await browser.press(keys.end);
  await browser.press(keys.right);
  await shows(browser, '#caption', /The outcome is wrong/);
  await browser.click('#state-0');
  await browser.press(keys.end);
  await shows(browser, '#caption', /The outcome is fine/);
}

async function switchesModelAndFix(browser) {
  for (const [button, verdict] of [['#model-tso', /Unreachable/], ['#model-wo', /Reachable/],
                                   ['#version-1', /Reachable/], ['#version-2', /Unreachable/]]) {
    await browser.click(button);
    await shows(browser, '.verdict', verdict);
  }
}

async function showsCachesAndMessages(browser, page) {
  await browser.open(`${page}#lesson=causality&step=1`);
  await shows(browser, '.message', /A=1 is on its way/);
  await browser.click('#lesson-stale-read');
  await browser.press(keys.end);
  await shows(browser, '.cache .stale', /^A=1stale$/);
  await browser.click('#version-2');
  await shows(browser, '#models [aria-pressed=true]', /^atomic/);
  await browser.click('#model-naive');
  await shows(browser, '#versions [aria-pressed=true]', /as written/);
  await browser.open(`${page}#lesson=lock&part=1&version=2&step=999`);
  await shows(browser, '.arrow', /acquire_overflow.*decrease_indexing_counter/);
  await shows(browser, '#caption', /count=2/);
  await browser.open(`${page}#lesson=<b>&part=9&version=-1&model=x&state=length&step=z`);
  await shows(browser, '#position', /Step 0 of 4/);
}

// Runs in the page: every step of every version under every model. It gives what looks wrong.
function faultsOfPart() {
  const all = selector => [...document.querySelectorAll(selector)];
  const ids = selector => all(selector).map(node => node.id);
  const faults = new Set();
  for (const version of ids('#versions button')) {
    for (const model of ids('#models button')) {
      document.getElementById(version).click();
      document.getElementById(model).click();
      const forward = document.getElementById('forward');
      for (let more = true; more; more = !forward.disabled, forward.click()) {
        for (const node of all('html, main, footer, .core, .wire, .agent'))
          if (node.scrollWidth > node.clientWidth + 1 || node.scrollHeight > node.clientHeight + 1)
            faults.add(`${version} ${model}: ${node.className || node.tagName} overflows`);
        if (parseFloat(getComputedStyle(document.querySelector('main')).fontSize) < 13)
          faults.add(`${version} ${model}: the type is too small`);
        if (/undefined|null|NaN|false|\[object/.test(document.body.innerText))
          faults.add(`${version} ${model}: a value is missing`);
      }
    }
  }
  return [...faults];
}

async function everyPartFits(browser, width, height) {
  await browser.resize(width, height);
  const lessons = await idsOf(browser, '#lessons button');
  assert.equal(lessons.length, 8);
  for (const lesson of lessons) {
    await browser.click(lesson);
    const parts = await idsOf(browser, '#parts button');
    for (const part of parts.length ? parts : ['']) {
      if (part)
        await browser.click(part);
      const name = `${lesson}${part}-${width}x${height}`.slice(1).replace('#', '-');
      await browser.press(keys.end);
      fs.writeFileSync(path.join(folder, `${name}.png`), await browser.screenshot());
      assert.deepEqual(await browser.run(faultsOfPart), [], name);
    }
  }
}

fs.mkdirSync(folder, {recursive: true});
const pages = [pageOf('flag'), pageOf()];
withBrowser(async browser => {
  await browser.resize(...sizes[1]);
  for (const page of pages) {
    await browser.open(page);
    await stepsForwardAndBack(browser);
    await switchesModelAndFix(browser);
  }
  await showsCachesAndMessages(browser, pages[1]);
  for (const size of sizes)
    await everyPartFits(browser, ...size);
  assert.deepEqual(await browser.consoleMessages(), []);
  assert.deepEqual((await browser.requests()).filter(url => !url.startsWith('data:')), pages);
  console.log(`The lessons' pages pass; screenshots are in ${folder}`);
}).catch(error => {
  console.error(error);
  process.exitCode = 1;
});
