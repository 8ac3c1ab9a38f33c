// Package verbs has resources that only declared models describe.
package verbs

type Unit interface {
	Add(int) error
	Commit() error
	Rollback(reason string)
}

type Store interface {
	Begin() (name string, unit Unit, err error)
	Watch() (stop func())
	Adopt(unit interface{ Add(int) error })
}

func begin(s Store) (Unit, error) {
	_, unit, err := s.Begin()
	return unit, err
}

func abandon(unit Unit) { unit.Rollback("failed") }

func Forgets(s Store) error {
	unit, err := begin(s)
	if err != nil {
		return err
	}
	if err := unit.Add(1); err != nil {
		return err // want `this returns without calling Commit or Rollback on unit from line 24`
	}
	if err := unit.Add(2); err != nil {
		abandon(unit)
		return err
	}
	return unit.Commit()
}

func HandsOn(s Store) error {
	_, unit, err := s.Begin()
	if err == nil {
		s.Adopt(unit)
	}
	return err
}

func Watches(s Store, early bool) {
	stop := s.Watch()
	if early {
		return // want `this returns without calling stop from line 47`
	}
	stop()
}
