// What the browser keeps for a page: a map of texts, stored as a list of pairs.

(() => {
  class Store {
    #memory = null; // The entries, while they are to last only as long as the page.

    constructor(name, isKept = true) {
      this.name = name;
      if (!isKept) this.#memory = new Map();
    }

    static parse(text) {
      try {
        return new Map(JSON.parse(text ?? "[]"));
      } catch {
        return new Map();
      }
    }

    read() {
      try {
        return this.#memory ?? Store.parse(localStorage.getItem(this.name));
      } catch {
        return new Map(); // The browser allows no storage.
      }
    }

    /** Change only this entry, since another tab may have stored others. Tell whether it was kept. */
    write(key, text) {
      const entries = this.read();
      if (text === null) entries.delete(key);
      else entries.set(key, text);
      return Boolean(this.#memory) || this.#put(entries);
    }

    /** Move the entries into the browser's storage, or out of it. Tell whether that worked. */
    keep(isKept) {
      const entries = this.read();
      const isDone = this.#put(isKept ? entries : new Map());
      this.#memory = isKept && isDone ? null : entries;
      return isDone;
    }

    /** Take over the entries of another store, and empty that. */
    adopt(other) {
      if (this.#put(new Map([...other.read(), ...this.read()]))) other.keep(false);
    }

    #put(entries) {
      try {
        if (entries.size) localStorage.setItem(this.name, JSON.stringify([...entries]));
        else localStorage.removeItem(this.name);
        return true;
      } catch {
        return false;
      }
    }
  }

  /** The stores of a page's edits, and of its cells that failed or were stopped. */
  const storesOf = (name, isKept) => ({ edits: new Store(`percband:${name}`, isKept), halts: new Store(`percband-halts:${name}`, isKept) });

  Object.assign(window.live, { Store, storesOf });
})();
