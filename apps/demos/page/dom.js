// Making elements. Strings become text nodes, so no data is ever read as markup.
'use strict';

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes))
    node.setAttribute(name, value);
  node.append(...children.flat(Infinity).filter(child => child || child === 0));
  return node;
}

// The classes are a string, or a list in which false entries are skipped.
function classesOf(classes) {
  return [classes].flat(Infinity).filter(Boolean).join(' ');
}

function html(tag, classes, ...children) {
  return filled(document.createElement(tag), {class: classesOf(classes)}, children);
}

// One of several buttons. Its id lets it keep the focus when the page is drawn again.
function choice(id, chosen, choose, ...children) {
  const button = filled(document.createElement('button'), {id, 'aria-pressed': chosen}, children);
  button.addEventListener('click', choose);
  return button;
}

function grouped(number) {
  return number.toLocaleString('en');
}
