// The homework that students have asked this browser to keep. Each course has a shelf of its own.

(() => {
  const { Store, storesOf } = window.live;
  const course = location.pathname.replace(/[^/]*$/, "");
  const shelf = new Store(`percband-homework:${course}`);
  // An earlier release had one for the whole host. Its work moves to the course that opens it.
  const common = new Store("percband-homework");

  /** Work is filed by the file's content, so that of one notebook never lands in another. */
  function identityOf(file) {
    let hash = 0n;
    for (const letter of JSON.stringify(file)) hash = BigInt.asUintN(64, hash * 1099511628211n + BigInt(letter.codePointAt(0)));
    return `homework-${hash.toString(36)}`;
  }

  /** One notebook and the student's edits to it. They are stored only while `isKept`. */
  class Work {
    constructor(name, file, identity = identityOf(file)) {
      Object.assign(this, { name, file, identity });
      this.isKept = shelf.read().has(identity) || common.read().has(identity);
      this.stores = storesOf(course + identity, this.isKept);
    }

    static kept() {
      return [...new Map([...common.read(), ...shelf.read()])].map(([identity, text]) => {
        const { name, file, date } = JSON.parse(text);
        return Object.assign(new Work(name, file, identity), { date });
      });
    }

    /** Start to keep the work, or remove it from the browser. Tell whether that worked. */
    keep(isKept) {
      if (common.read().has(this.identity)) {
        for (const [kind, store] of Object.entries(storesOf(this.identity))) this.stores[kind].adopt(store);
      }
      const entry = JSON.stringify({ name: this.name, file: this.file, date: new Date().toLocaleString() });
      const isDone = shelf.write(this.identity, isKept ? entry : null) && Object.values(this.stores).every((store) => store.keep(isKept));
      if (isDone) common.write(this.identity, null);
      this.isKept = isKept && isDone;
      return isDone;
    }
  }

  window.live.Work = Work;
})();
