import js from '@eslint/js';
import globals from 'globals';

// Names come from files and must stay text, so nothing may write markup.
const MARKUP = ['innerHTML', 'outerHTML', 'insertAdjacentHTML', 'setHTMLUnsafe', 'createContextualFragment'];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: 'error',
      'no-var': 'error',
      'prefer-const': 'error',
      'no-restricted-properties': ['error', ...MARKUP.map((property) => ({ property }))],
    },
  },
  { files: ['browser/**'], languageOptions: { globals: globals.node } },
];
